// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/lane_array.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "support/lane_array.cc"
#include <hwy/foreach_target.h>

#include "support/vector_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {

//! In squares of four rows and four lanes.
void transpose_group(const cf32* const* columns, const placement where, float* to)
{
    const std::ptrdiff_t step = 2 * where.step * group_lanes;
    int i = 0;
#if HWY_TARGET != HWY_SCALAR
    const hn::Full128<float> four;
    for (; i + 2 <= where.count; i += 2) {
        for (int lane = 0; lane < group_lanes; lane += 4) {
            const auto at = [&](int next) DDMCM_INLINE_LAMBDA {
                return hn::LoadU(four, as_floats(columns[lane + next] + where.from + i));
            };
            const auto low_even = hn::InterleaveLower(four, at(0), at(2));
            const auto low_odd = hn::InterleaveLower(four, at(1), at(3));
            const auto high_even = hn::InterleaveUpper(four, at(0), at(2));
            const auto high_odd = hn::InterleaveUpper(four, at(1), at(3));
            float* square = to + i * step + lane;
            hn::StoreU(hn::InterleaveLower(four, low_even, low_odd), four, square);
            hn::StoreU(hn::InterleaveUpper(four, low_even, low_odd), four,
                       square + group_lanes);
            hn::StoreU(hn::InterleaveLower(four, high_even, high_odd), four,
                       square + step);
            hn::StoreU(hn::InterleaveUpper(four, high_even, high_odd), four,
                       square + step + group_lanes);
        }
    }
#endif
    for (; i < where.count; ++i) {
        for (int lane = 0; lane < group_lanes; ++lane) {
            to[i * step + lane] = columns[lane][where.from + i].real();
            to[i * step + group_lanes + lane] = columns[lane][where.from + i].imag();
        }
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(transpose_group);

void lane_array::set_group(int first_column, const lane_sources& sources, placement where)
{
    Expects(2 * (where.to + (where.count - 1) * where.step) < d_rows);
    HWY_DYNAMIC_DISPATCH(transpose_group)
    (sources.data(), where, &at(2 * where.to, first_column));
}

} // namespace gr::ddmcm::core
#endif
