// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/lane_array.h"

namespace gr::ddmcm::core {

inline constexpr int max_ici_radius = 8;

/*!
 * The banded systems x = H s + ε of equation (22), one in each column. Indices wrap
 * round, so there must be more than 4 radius() subcarriers.
 */
struct band_system {
    //! Takes a new shape and fills with zeros.
    void reset(int subcarrier_count, int ici_radius, int columns)
    {
        subcarriers = subcarrier_count;
        radius = ici_radius;
        observed.reset(2 * subcarriers, columns);
        band.reset(2 * subcarriers * diagonals(), columns);
        noise.reset(2 * diagonals(), columns);
        unknown.reset(subcarriers, columns);
    }

    int diagonals() const { return 2 * radius + 1; }

    int subcarriers = 0;
    int radius = 0;
    lane_array observed; //!< x, less what known symbols add to it
    lane_array band;     //!< H, in the order that class coupling gives
    lane_array noise;    //!< E[ε_{k+δ} conj(ε_k)] for δ = 0 to 2 radius
    lane_array unknown;  //!< 1 where s is data, else 0
};

} // namespace gr::ddmcm::core
