// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/bcjr.h"

#include "coding/constellation.h"
#include "support/simd.h"

#include <atomic>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "coding/bcjr.cc"
#include <hwy/foreach_target.h>

#include "support/vector_math-inl.h"

#ifndef DDMCM_BCJR_JOB
#define DDMCM_BCJR_JOB
namespace gr::ddmcm::core {

constexpr int warm_up_steps(code_kind code) { return 16 * generators_of(code).memory; }

//! Arrays have two rows for each step of a window, and a column for each window.
struct bcjr_job {
    int window;
    int columns;
    int stride;
    const float* odds;
    float* extrinsic;
    float* votes;
    float* forward;
};

} // namespace gr::ddmcm::core
#endif

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {
namespace {

// State probabilities sum to about the ceiling and never fall below the floor. So the
// product of two fits a float, and no evidence can rule out every path.
constexpr float state_ceiling = 0x1p60F;
constexpr float state_floor = 0x1p-60F;

//! The likelihoods of one step's two bits, each being 0 and being 1.
struct evidence {
    vec first[2];
    vec second[2];

    HWY_INLINE evidence(const float* odds, int stride)
    {
        unpack(load(odds), first);
        unpack(load(odds + stride), second);
    }

    static HWY_INLINE void unpack(vec odds, vec (&likelihood)[2])
    {
        likelihood[0] = hn::IfThenElse(odds < splat(0.0F), hn::Abs(odds), splat(1.0F));
        likelihood[1] = hn::IfThenElse(odds < splat(0.0F), splat(1.0F), odds);
    }
};

//! ln(zero / one), within the limit for L-values.
HWY_INLINE vec llr_of(vec zero, vec one)
{
    const vec tiny = splat(0x1p-125F);
    return hn::Min(hn::Max(log_ratio(zero + tiny, one + tiny), splat(-llr_limit)),
                   splat(llr_limit));
}

/*!
 * States 2j and 2j + 1 lead to states j and j + half. Both generators tap the newest and
 * the oldest input, so the straight branches share one label, and the crossed ones
 * share its complement.
 */
template <code_kind Code>
struct trellis {
    static constexpr generators code = generators_of(Code);
    static constexpr int states = 1 << code.memory;
    static constexpr int half = states / 2;

    //! Or the compiler starts every butterfly at once, and runs out of registers.
    static HWY_INLINE void keep_order()
    {
        if constexpr (states > 8) {
            std::atomic_signal_fence(std::memory_order_seq_cst);
        }
    }

    //! One step of the forward or the backward recursion. Keeps `total`, the states' sum.
    template <bool Forward>
    static HWY_INLINE void
    advance(const evidence& bits, const vec* from, vec* to, vec& total)
    {
        const vec norm = splat(state_ceiling) * hn::ApproximateReciprocal(total);
        vec branch[4];
        for (int label = 0; label < 4; ++label) {
            branch[label] = bits.first[label / 2] * bits.second[label % 2] * norm;
        }
        vec sums[2];
#pragma GCC unroll 32
        for (int j = 0; j < half; ++j) {
            const vec straight = branch[code.label(2 * j)];
            const vec crossed = branch[3 - code.label(2 * j)];
            const vec a = from[Forward ? 2 * j : j];
            const vec b = from[Forward ? 2 * j + 1 : j + half];
            const vec c =
                hn::MulAdd(a, straight, hn::MulAdd(b, crossed, splat(state_floor)));
            const vec d =
                hn::MulAdd(b, straight, hn::MulAdd(a, crossed, splat(state_floor)));
            to[Forward ? j : 2 * j] = c;
            to[Forward ? j + half : 2 * j + 1] = d;
            sums[j % 2] = j < 2 ? c + d : sums[j % 2] + (c + d);
            keep_order();
        }
        total = sums[0] + sums[1];
    }

    //! The state probabilities after an even number of steps from knowing nothing.
    template <bool Forward>
    static HWY_INLINE vec warm_up(const bcjr_job& job, const float* odds, vec* result)
    {
        const std::ptrdiff_t stride = job.stride;
        const std::ptrdiff_t step = Forward ? 2 * stride : -2 * stride;
        vec other[states];
        vec total = splat(state_ceiling);
        std::fill_n(result, states, splat(state_ceiling / states));
        for (int i = 0; i < warm_up_steps(Code); i += 2) {
            advance<Forward>(evidence(odds + i * step, stride), result, other, total);
            advance<Forward>(evidence(odds + (i + 1) * step, stride), other, result,
                             total);
        }
        return total;
    }

    //! One step's outputs, from `alpha` before and after it and `beta` after it.
    static HWY_INLINE void conclude(const evidence& bits,
                                    const vec* alpha,
                                    const vec* beta,
                                    const bcjr_job& job,
                                    int at)
    {
        const vec zero = splat(0.0F);
        vec by_label[4] = { zero, zero, zero, zero };
        vec by_input[2] = { zero, zero };
#pragma GCC unroll 32
        for (int j = 0; j < half; ++j) {
            vec& straight = by_label[code.label(2 * j)];
            vec& crossed = by_label[3 - code.label(2 * j)];
            for (int input = 0; input < 2; ++input) {
                const vec after = beta[j + input * half];
                straight = hn::MulAdd(alpha[2 * j + input], after, straight);
                crossed = hn::MulAdd(alpha[2 * j + 1 - input], after, crossed);
                by_input[input] =
                    hn::MulAdd(alpha[states + j + input * half], after, by_input[input]);
            }
            keep_order();
        }
        const auto& [first, second] = bits;
        store(llr_of(hn::MulAdd(by_label[0], second[0], by_label[1] * second[1]),
                     hn::MulAdd(by_label[2], second[0], by_label[3] * second[1])),
              job.extrinsic + at);
        store(llr_of(hn::MulAdd(by_label[0], first[0], by_label[2] * first[1]),
                     hn::MulAdd(by_label[1], first[0], by_label[3] * first[1])),
              job.extrinsic + at + job.stride);
        store(by_input[0] - by_input[1], job.votes + at);
    }

    static void decode(const bcjr_job job)
    {
        const int step = 2 * job.stride;
        vec* alpha = reinterpret_cast<vec*>(job.forward);
        vec beta[2][states];
        for (int column = 0; column < job.columns; column += width) {
            const float* odds = job.odds + column;
            vec total = warm_up<true>(
                job, odds - 1 + (job.window - warm_up_steps(Code)) * step, alpha);
            for (int i = 0; i < job.window; ++i) {
                advance<true>(evidence(odds + i * step, job.stride), alpha + i * states,
                              alpha + (i + 1) * states, total);
            }
            total = warm_up<false>(job, odds + 1 + (warm_up_steps(Code) - 1) * step,
                                   beta[job.window % 2]);
            for (int i = job.window - 1; i >= 0; --i) {
                evidence bits(odds + i * step, job.stride);
                conclude(bits, alpha + i * states, beta[(i + 1) % 2], job,
                         column + i * step);
                advance<false>(bits, beta[(i + 1) % 2], beta[i % 2], total);
            }
        }
    }
};

} // namespace

//! The odds of the less likely value, with the L-value's sign.
void llrs_to_odds(const float* llrs, float* odds, int count)
{
    for (int i = 0; i < count; i += width) {
        const vec llr = limit(load(llrs + i), llr_limit);
        store(hn::CopySignToAbs(exp(hn::Neg(hn::Abs(llr))), llr), odds + i);
    }
}

void decode_windows(code_kind code, const bcjr_job& job)
{
    if (code == code_kind::c5_7) {
        trellis<code_kind::c5_7>::decode(job);
    } else if (code == code_kind::c15_17) {
        trellis<code_kind::c15_17>::decode(job);
    } else {
        trellis<code_kind::c133_171>::decode(job);
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(llrs_to_odds);
HWY_EXPORT(decode_windows);

int bcjr::row_start(int row) const { return group_lanes + row * d_stride; }

void bcjr::configure(code_kind code, int steps)
{
    constexpr int longest_window = 256; // so that the forward pass stays in the cache
    const int lanes = group_lanes * ceil_div(steps, group_lanes * longest_window);
    d_code = code;
    d_window = std::max(ceil_div(steps, lanes), warm_up_steps(code));
    d_columns = ceil_div(steps, d_window);
    // One spare column follows the last window, and one precedes the next row's first.
    d_stride = lanes + 2;
    const int size = group_lanes * ceil_div(row_start(2 * d_window), group_lanes);
    d_input.assign(size, llr_limit);
    for (int row = 0; row < 2 * d_window; ++row) {
        std::fill_n(&d_input[row_start(row)], ceil_div(steps - row / 2, d_window), 0.0F);
    }
    d_odds.resize(size);
    d_extrinsic.assign(size, 0.0F);
    d_votes.resize(size);
    d_forward.resize((d_window + 1) * group_lanes << generators_of(code).memory);
}

void bcjr::input_in_order(span<float> llrs) const
{
    const int rows = 2 * d_window;
    for (int column = 0; column < d_columns; ++column) {
        const float* __restrict in = &d_input[row_start(0) + column];
        float* __restrict out = &llrs[column * rows];
        const int count = std::min(rows, length(llrs) - column * rows);
        for (std::ptrdiff_t row = 0; row < count; ++row) {
            out[row] = in[row * d_stride];
        }
    }
}

void bcjr::run()
{
    if (d_code == code_kind::none) {
        d_votes = d_input;
        return;
    }
    const flush_subnormals guard;
    const int start = row_start(0);
    HWY_DYNAMIC_DISPATCH(llrs_to_odds)(d_input.data(), d_odds.data(), length(d_input));
    HWY_DYNAMIC_DISPATCH(decode_windows)
    (d_code, { d_window, d_columns, d_stride, &d_odds[start], &d_extrinsic[start],
               &d_votes[start], d_forward.data() });
}

void bcjr::decisions(span<std::uint8_t> bits) const
{
    const std::ptrdiff_t step = 2 * d_stride;
    for (int column = 0; column * d_window < length(bits); ++column) {
        const float* __restrict votes = &d_votes[row_start(0) + column];
        std::uint8_t* __restrict out = bits.data() + column * d_window;
        const int count = std::min(d_window, length(bits) - column * d_window);
        for (int i = 0; i < count; ++i) {
            out[i] = votes[i * step] < 0 ? 1 : 0;
        }
    }
}

} // namespace gr::ddmcm::core
#endif
