// SPDX-License-Identifier: GPL-3.0-or-later
#include "equalization/soft_symbols.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "equalization/soft_symbols.cc"
#include <hwy/foreach_target.h>

#include "equalization/soft_symbols-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {

void find_moments(const constellation& points,
                  const lane_array& prior,
                  const lane_array& extrinsic,
                  lane_array& out)
{
    for (int column = 0; column < out.columns(); column += width) {
        for (int k = 0; k < out.rows() / 3; ++k) {
            vec variance = splat(0.0F);
            for (int axis = 0; axis < points.axes(); ++axis) {
                vec llrs[max_axis_bits] = {};
                for (int bit = 0; bit < points.axis_bits(); ++bit) {
                    const int row = k * points.bits() + 2 * bit + axis;
                    llrs[bit] = limit(load(&prior.at(row, column)) +
                                          load(&extrinsic.at(row, column)),
                                      llr_limit);
                }
                moments found = axis_moments(llrs, points.axis_bits(), points.unit());
                store(found.mean, &out.at(3 * k + axis, column));
                variance = variance + found.variance;
            }
            store(variance, &out.at(3 * k + 2, column));
        }
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(find_moments);

void soft_symbols(const constellation& points,
                  const lane_array& prior,
                  const lane_array& extrinsic,
                  lane_array& moments)
{
    moments.reset(3 * prior.rows() / points.bits(), prior.columns());
    HWY_DYNAMIC_DISPATCH(find_moments)(points, prior, extrinsic, moments);
}

} // namespace gr::ddmcm::core
#endif
