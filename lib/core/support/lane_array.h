// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

#include <algorithm>
#include <array>

namespace gr::ddmcm::core {

//! Lanes in a group: the floats in the widest vector. Narrower ones take several turns.
inline constexpr int group_lanes = 16;

//! Where each lane's complex values are.
using lane_sources = std::array<const cf32*, group_lanes>;

//! Value `from + i` of a source goes to place `to + i step`, for i below `count`.
struct placement {
    int from;
    int count;
    int to;
    int step;
};

/*!
 * Columns of floats, stored so that one row of neighbouring columns is a SIMD vector.
 *
 * A column is usually one multicarrier symbol: a kernel walks down the rows and works on
 * a group of symbols at once. A complex value takes two rows, the real part first.
 */
class lane_array
{
public:
    lane_array() = default;
    lane_array(int rows, int columns) { reset(rows, columns); }

    //! Takes a new shape and fills with zeros. Allocates only to grow.
    void reset(int rows, int columns)
    {
        d_rows = rows;
        d_columns = columns;
        d_values.assign(rows * ceil_div(columns, group_lanes) * group_lanes, 0.0F);
    }

    int rows() const { return d_rows; }
    int columns() const { return d_columns; }

    static int index(int rows, int row, int column)
    {
        return (column / group_lanes * rows + row) * group_lanes + column % group_lanes;
    }
    float& at(int row, int column) { return d_values[index(d_rows, row, column)]; }
    const float& at(int row, int column) const
    {
        return d_values[index(d_rows, row, column)];
    }

    span<float> values() { return d_values; }
    span<const float> values() const { return d_values; }

    //! Sets complex values in a group of columns at once, which is kinder to the cache.
    void set_group(int first_column, const lane_sources& sources, placement where);

private:
    int d_rows = 0;
    int d_columns = 0;
    aligned_vector<float> d_values;
};

} // namespace gr::ddmcm::core
