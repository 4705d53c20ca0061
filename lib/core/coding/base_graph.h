// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

#include <array>

namespace gr::ddmcm::core {

//! A block of a parity-check matrix that is a rotated identity.
struct base_entry {
    std::int16_t row;
    std::int16_t column;
    std::array<std::int16_t, 8> shifts; //!< for each set of lifting sizes
};

//! One of 5G NR's two. Each row brings a parity column.
struct base_graph {
    int rows;
    int info_columns;
    span<const base_entry> entries; //!< by row, then by column
};

base_graph base_graph_1();
base_graph base_graph_2();

} // namespace gr::ddmcm::core
