// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/vector_ops.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "support/vector_ops.cc"
#include <hwy/foreach_target.h>

#include "support/vector_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {

//! In four sums. VOLK has one, and each step waits for the last.
float sum_products(const float* a, const float* b, int count)
{
    vec sums[4] = { splat(0.0F), splat(0.0F), splat(0.0F), splat(0.0F) };
    int i = 0;
    while (i + 4 * width <= count) {
        for (vec& sum : sums) {
            sum = hn::MulAdd(load(a + i), load(b + i), sum);
            i += width;
        }
    }
    float total =
        hn::GetLane(hn::SumOfLanes(float_tag(), sums[0] + sums[1] + sums[2] + sums[3]));
    for (; i < count; ++i) {
        total += a[i] * b[i];
    }
    return total;
}

sample_sums sum_samples(const float* parts, int count)
{
    constexpr int ways = 8; // separate sums, which the compiler can vectorise
    double totals[ways] = {};
    double energies[ways] = {};
    double peaks[ways] = {};
    const auto add = [&](int way, double part) DDMCM_INLINE_LAMBDA {
        totals[way] += part;
        energies[way] += part * part;
        peaks[way] = peaks[way] > part * part ? peaks[way] : part * part;
    };
    for (; count >= ways; count -= ways, parts += ways) {
#pragma GCC unroll 1
        for (int way = 0; way < ways; ++way) {
            add(way, parts[way]);
        }
    }
    for (int way = 0; way < count; ++way) {
        add(way, parts[way]);
    }
    sample_sums sums;
    for (int way = 0; way < ways; way += 2) {
        sums.total += cf64(totals[way], totals[way + 1]);
        sums.energy += energies[way] + energies[way + 1];
        sums.peak = std::max({ sums.peak, peaks[way], peaks[way + 1] });
    }
    return sums;
}

std::pair<float, cf32> sum_energy_and_dot(const cf32* a, const cf32* b, int count)
{
    const float_tag tag;
    vec energy = splat(0.0F);
    vec real = energy;
    vec imag = energy; // its even lanes count against its odd ones
    int i = 0;
    for (; width > 1 && 2 * i + width <= 2 * count; i += width / 2) {
        const vec x = load(as_floats(a + i));
        const vec y = load(as_floats(b + i));
        energy = hn::MulAdd(x, x, energy);
        real = hn::MulAdd(x, y, real);
#if HWY_TARGET != HWY_SCALAR
        imag = hn::MulAdd(x, hn::Reverse2(tag, y), imag);
#endif
    }
    const auto sum = [&](vec lanes) DDMCM_INLINE_LAMBDA {
        return hn::GetLane(hn::SumOfLanes(tag, lanes));
    };
    std::pair<float, cf32> sums{ sum(energy),
                                 { sum(real), sum(hn::OddEven(imag, hn::Neg(imag))) } };
    for (; i < count; ++i) {
        sums.first += a[i].real() * a[i].real() + a[i].imag() * a[i].imag();
        sums.second += a[i] * std::conj(b[i]);
    }
    return sums;
}

void sum_float_blocks(const float* values, float* sums, float* peaks, int blocks)
{
    for (int i = 0; i < blocks; ++i, values += 16) {
        vec sum = load(values);
        vec peak = sum;
        for (int n = width; n < 16; n += width) {
            sum = sum + load(values + n);
            peak = hn::Max(peak, load(values + n));
        }
        sums[i] = hn::GetLane(hn::SumOfLanes(float_tag(), sum));
        peaks[i] = hn::GetLane(hn::MaxOfLanes(float_tag(), peak));
    }
}

// By counting, which has no branches to mispredict.
float rank_floats(const float* values, int count, int rank)
{
    vec found = splat(0.0F);
    for (int first = 0; first < count; first += width) {
        const vec candidates = load(values + first);
        auto below = hn::Zero(int_tag());
        for (int i = 0; i < count; ++i) { // a true lane is minus one
            below = below - hn::BitCast(int_tag(),
                                        hn::VecFromMask(float_tag(),
                                                        splat(values[i]) < candidates));
        }
        const auto is_low =
            hn::RebindMask(float_tag(), below < hn::Set(int_tag(), rank + 1));
        found = hn::Max(found, hn::IfThenElseZero(is_low, candidates));
    }
    return hn::GetLane(hn::MaxOfLanes(float_tag(), found));
}

void mix_floats(
    float* __restrict a, float keep, const float* __restrict b, float add, int count)
{
    for (int i = 0; i < count; ++i) {
        a[i] = keep * a[i] + add * b[i];
    }
}

void add_windowed_floats(const float* __restrict from,
                         const float* __restrict window,
                         float* __restrict to,
                         int count)
{
    for (int i = 0; i < count; ++i) {
        to[i] += window[i] * from[i];
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(sum_products);
HWY_EXPORT(sum_samples);
HWY_EXPORT(sum_float_blocks);
HWY_EXPORT(sum_energy_and_dot);
HWY_EXPORT(rank_floats);
HWY_EXPORT(mix_floats);
HWY_EXPORT(add_windowed_floats);

float dot(span<const float> a, span<const float> b)
{
    return HWY_DYNAMIC_DISPATCH(sum_products)(a.data(), b.data(), length(a));
}

sample_sums sum_up(span<const cf32> samples)
{
    return HWY_DYNAMIC_DISPATCH(sum_samples)(as_floats(samples.data()),
                                             2 * length(samples));
}

std::pair<float, cf32> energy_and_dot(const cf32* a, const cf32* b, int count)
{
    return HWY_DYNAMIC_DISPATCH(sum_energy_and_dot)(a, b, count);
}

void sum_blocks_of_16(span<const float> values, span<float> sums, span<float> peaks)
{
    HWY_DYNAMIC_DISPATCH(sum_float_blocks)
    (values.data(), sums.data(), peaks.data(), length(values) / 16);
}

float ranked_value(span<const float> values, int rank)
{
    Expects(values.size() % 16 == 0);
    return HWY_DYNAMIC_DISPATCH(rank_floats)(values.data(), length(values), rank);
}

void mix(span<float> a, float keep, span<const float> b, float add)
{
    HWY_DYNAMIC_DISPATCH(mix_floats)(a.data(), keep, b.data(), add, length(a));
}

void add_windowed(const cf32* from, const float* window, cf32* to, int count)
{
    HWY_DYNAMIC_DISPATCH(add_windowed_floats)
    (as_floats(from), window, as_floats(to), 2 * count);
}

} // namespace gr::ddmcm::core
#endif
