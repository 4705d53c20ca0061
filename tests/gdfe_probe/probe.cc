// SPDX-License-Identifier: GPL-3.0-or-later
// Shows the tests the fast factorisation, which no block gives out.
#include "detection/gdfe.h"

using namespace gr::ddmcm::core;

//! Fills `order`, the dense lower triangle `factor`, and `targets`.
extern "C" __attribute__((visibility("default"))) void gdfe_probe(int subcarriers,
                                                                  int radius,
                                                                  int size,
                                                                  const int* carriers,
                                                                  const cf32* observed,
                                                                  const cf32* band,
                                                                  double noise_power,
                                                                  int* order,
                                                                  cf64* factor,
                                                                  cf64* targets)
{
    gdfe fast({ carriers, carriers + size }, subcarriers, radius, false);
    fast.factor({ { observed, observed + subcarriers },
                  { band, band + subcarriers * (2 * radius + 1) },
                  {},
                  0 },
                noise_power);
    for (int row = 0; row < size; ++row) {
        order[row] = carriers[fast.place(row)];
        targets[row] = fast.target(row);
        for (int column = fast.first_column(row); column <= row; ++column) {
            factor[row * size + column] = fast.at(row, column);
        }
    }
}
