// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/gaussian_noise.h"

#include "support/random.h"
#include "support/vector_ops.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/gaussian_noise.cc"
#include <hwy/foreach_target.h>

#include "support/vector_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {
namespace {

using word_tag = hn::RebindToUnsigned<float_tag>;
using words = hn::Vec<word_tag>;

//! A step of Blackman and Vigna's xoshiro128+, as a number in (0, 1].
HWY_INLINE vec next_uniform(words (&s)[4])
{
    const words result = s[0] + s[3];
    const words shifted = hn::ShiftLeft<9>(s[1]);
    s[2] = hn::Xor(s[2], s[0]);
    s[3] = hn::Xor(s[3], s[1]);
    s[1] = hn::Xor(s[1], s[2]);
    s[0] = hn::Xor(s[0], s[3]);
    s[2] = hn::Xor(s[2], shifted);
    s[3] = hn::RotateRight<21>(s[3]);
    const auto top_bits = hn::BitCast(int_tag(), hn::ShiftRight<1>(result));
    return (hn::ConvertTo(float_tag(), top_bits) + splat(0.5F)) * splat(0x1p-31F);
}

//! exp(j2π (turns - 1/2)), as the fourth power of a point that short series reach.
HWY_INLINE cvec on_circle(vec turns)
{
    const vec x = (turns - splat(0.5F)) * splat(static_cast<float>(pi / 2));
    cvec point = { polynomial(x * x, 1, -1.0F / 2, 1.0F / 24, -1.0F / 720),
                   x * polynomial(x * x, 1, -1.0F / 6, 1.0F / 120, -1.0F / 5040) };
    for (int i = 0; i < 2; ++i) {
        point = { hn::MulSub(point.re, point.re, point.im * point.im),
                  (point.re + point.re) * point.im };
    }
    return point;
}

} // namespace

//! Box and Muller's method: an exponential power at a uniform angle.
void draw_gaussians(std::uint32_t* state, cf32* out, int count)
{
    for (int lane = 0; lane < group_lanes; lane += width) {
        words s[4];
        for (int i = 0; i < 4; ++i) {
            s[i] = hn::LoadU(word_tag(), state + i * group_lanes + lane);
        }
        for (int n = lane; n < count; n += group_lanes) {
            const vec radius = hn::Sqrt(hn::Abs(log(next_uniform(s))));
            cvec unit = on_circle(next_uniform(s));
            store(scale(unit, radius), out + n);
        }
        for (int i = 0; i < 4; ++i) {
            hn::StoreU(s[i], word_tag(), state + i * group_lanes + lane);
        }
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(draw_gaussians);

void gaussian_noise::reseed(std::uint64_t seed)
{
    split_mix random(seed);
    for (auto& word : d_state) {
        word = static_cast<std::uint32_t>(random.next());
    }
    d_used = batch;
}

void gaussian_noise::add_to(span<cf32> samples, float amplitude)
{
    while (!samples.empty()) {
        if (d_used == batch) {
            HWY_DYNAMIC_DISPATCH(draw_gaussians)(d_state.data(), d_batch.data(), batch);
            d_used = 0;
        }
        const int count = std::min(length(samples), batch - d_used);
        mix(samples.first(count), 1, span<cf32>(d_batch).subspan(d_used), amplitude);
        d_used += count;
        samples = samples.subspan(count);
    }
}

} // namespace gr::ddmcm::core
#endif
