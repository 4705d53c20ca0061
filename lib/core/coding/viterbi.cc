// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/viterbi.h"

#include "coding/constellation.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "coding/viterbi.cc"
#include <hwy/foreach_target.h>

#include "support/vector_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {
namespace {

using metric = std::int16_t;

// A step adds at most 2 × 24 × 16 = 768, and any state is within 6 steps of any other. So
// metrics differ by under 9,216, and 16 steps cannot take them out of range.
constexpr float levels_per_unit = 16;
constexpr metric unreached = -10000;
constexpr int steps_between_resets = 16;

/*!
 * States 2j and 2j + 1 lead to states j and j + half, as in the BCJR decoder. The
 * compiler vectorises the loops over states.
 */
template <code_kind Code>
void search(const metric* __restrict levels,
            int steps,
            std::uint8_t* __restrict choices,
            std::uint8_t* __restrict bits)
{
    constexpr generators code = generators_of(Code);
    constexpr int states = 1 << code.memory;
    constexpr int half = states / 2;
    metric first_sign[half];
    metric second_sign[half];
    for (int j = 0; j < half; ++j) {
        first_sign[j] = (code.label(2 * j) & 2) != 0 ? -1 : 1;
        second_sign[j] = (code.label(2 * j) & 1) != 0 ? -1 : 1;
    }

    metric scores[states];
    std::fill_n(scores, states, unreached);
    scores[0] = 0;
    for (int step = 0; step < steps; ++step) {
        metric next[states];
        std::uint8_t* chosen = choices + step * states;
        for (int j = 0; j < half; ++j) {
            const metric straight =
                first_sign[j] * levels[2 * step] + second_sign[j] * levels[2 * step + 1];
            const metric low[2] = { metric(scores[2 * j] + straight),
                                    metric(scores[2 * j + 1] - straight) };
            const metric high[2] = { metric(scores[2 * j] - straight),
                                     metric(scores[2 * j + 1] + straight) };
            next[j] = low[1] > low[0] ? low[1] : low[0];
            next[j + half] = high[1] > high[0] ? high[1] : high[0];
            chosen[j] = low[1] > low[0] ? 1 : 0;
            chosen[j + half] = high[1] > high[0] ? 1 : 0;
        }
        std::copy_n(next, states, scores);
        if (step % steps_between_resets == steps_between_resets - 1) {
            for (metric& score : scores) {
                score -= next[0];
            }
        }
    }

    unsigned state = 0;
    for (int step = steps - 1; step >= code.memory; --step) {
        bits[step - code.memory] = choices[step * states + state];
        state = (2 * state + bits[step - code.memory]) % states;
    }
}

} // namespace

void quantise_llrs(const float* llrs, int count, metric* levels)
{
    const hn::Rebind<metric, float_tag> metric_tag;
    for (int i = 0; i < count; i += width) {
        const vec level = limit(load(llrs + i), llr_limit) * splat(levels_per_unit);
        hn::StoreU(hn::DemoteTo(metric_tag, hn::NearestInt(level)), metric_tag,
                   levels + i);
    }
}

void search_trellis(code_kind code,
                    const metric* levels,
                    int steps,
                    std::uint8_t* choices,
                    std::uint8_t* bits)
{
    if (code == code_kind::c5_7) {
        search<code_kind::c5_7>(levels, steps, choices, bits);
    } else if (code == code_kind::c15_17) {
        search<code_kind::c15_17>(levels, steps, choices, bits);
    } else {
        search<code_kind::c133_171>(levels, steps, choices, bits);
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(quantise_llrs);
HWY_EXPORT(search_trellis);

void viterbi::decode(code_kind code, span<const float> llrs, span<std::uint8_t> bits)
{
    const int memory = generators_of(code).memory;
    const int steps = length(bits) + memory;
    Expects(length(llrs) >= 2 * steps && llrs.size() % group_lanes == 0);
    if (code == code_kind::none) {
        for (int bit = 0; bit < steps; ++bit) {
            bits[bit] = llrs[2 * bit] < 0 ? 1 : 0;
        }
        return;
    }
    d_levels.resize(llrs.size());
    d_choices.resize(steps << memory);
    HWY_DYNAMIC_DISPATCH(quantise_llrs)(llrs.data(), length(llrs), d_levels.data());
    HWY_DYNAMIC_DISPATCH(search_trellis)
    (code, d_levels.data(), steps, d_choices.data(), bits.data());
}

} // namespace gr::ddmcm::core
#endif
