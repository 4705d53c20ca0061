// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/lane_array.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "support/lane_array.cc"
#include <hwy/foreach_target.h>

#include "support/vector_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {

//! In squares of four rows and four lanes.
void transpose_group(const cf32* const* columns, int rows, float* to)
{
    int row = 0;
#if HWY_TARGET != HWY_SCALAR
    const hn::Full128<float> four;
    for (; row + 4 <= rows; row += 4) {
        for (int lane = 0; lane < group_lanes; lane += 4) {
            const auto at = [&](int i) DDMCM_INLINE_LAMBDA {
                return hn::LoadU(four, as_floats(columns[lane + i]) + row);
            };
            const auto low_even = hn::InterleaveLower(four, at(0), at(2));
            const auto low_odd = hn::InterleaveLower(four, at(1), at(3));
            const auto high_even = hn::InterleaveUpper(four, at(0), at(2));
            const auto high_odd = hn::InterleaveUpper(four, at(1), at(3));
            float* square = to + row * group_lanes + lane;
            hn::StoreU(hn::InterleaveLower(four, low_even, low_odd), four, square);
            hn::StoreU(hn::InterleaveUpper(four, low_even, low_odd), four,
                       square + group_lanes);
            hn::StoreU(hn::InterleaveLower(four, high_even, high_odd), four,
                       square + 2 * group_lanes);
            hn::StoreU(hn::InterleaveUpper(four, high_even, high_odd), four,
                       square + 3 * group_lanes);
        }
    }
#endif
    for (; row < rows; ++row) {
        for (int lane = 0; lane < group_lanes; ++lane) {
            to[row * group_lanes + lane] = as_floats(columns[lane])[row];
        }
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(transpose_group);

void lane_array::set_group(int first_column,
                           const std::array<const cf32*, group_lanes>& columns)
{
    HWY_DYNAMIC_DISPATCH(transpose_group)(columns.data(), d_rows, &at(0, first_column));
}

} // namespace gr::ddmcm::core
#endif
