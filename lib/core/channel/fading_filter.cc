// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/fading_filter.h"

#include <volk/volk.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/fading_filter.cc"
#include <hwy/foreach_target.h>

#include "support/vector_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {

//! Four rows of coefficients, the constant first, of the cubics through nodes at -1 to 2.
void fit_cubics(const float* nodes, int stride, float* cubics)
{
    for (int i = 0; i < stride; i += width) {
        const vec before = load(nodes + i);
        const vec start = load(nodes + stride + i);
        const vec end = load(nodes + 2 * stride + i);
        const vec after = load(nodes + 3 * stride + i);
        const vec square = (before + end) * splat(0.5F) - start;
        const vec cube = (after - before) * splat(1.0F / 6) + (start - end) * splat(0.5F);
        store(start, cubics + i);
        store(end - start - square - cube, cubics + stride + i);
        store(square, cubics + 2 * stride + i);
        store(cube, cubics + 3 * stride + i);
    }
}

/*!
 * Filters samples that lie between the same two nodes, with samples in the lanes. Reads
 * and writes whole vectors, so up to width - 1 past `count`.
 */
void filter_run(const float* cubics,
                int stride,
                int taps,
                std::uint32_t fraction,
                std::uint32_t step,
                const float* real,
                const float* imag,
                cf32* out,
                int count)
{
    const hn::RebindToUnsigned<float_tag> word_tag;
    for (int n = 0; n < count; n += width) {
        const auto place =
            hn::Iota(word_tag, n) * hn::Set(word_tag, step) + hn::Set(word_tag, fraction);
        const vec u =
            hn::ConvertTo(float_tag(), hn::BitCast(int_tag(), hn::ShiftRight<8>(place))) *
            splat(0x1p-24F);
        // Two sums, so that neither waits for the other.
        cvec by_real = splat(cf32());
        cvec by_imag = splat(cf32());
        for (int tap = 0; tap < taps; ++tap) {
            const float* c = cubics + tap;
            cvec gain = { splat(c[3 * stride]), splat(c[3 * stride + stride / 2]) };
            for (int power = 2; power >= 0; --power) {
                cvec term = { splat(c[power * stride]),
                              splat(c[power * stride + stride / 2]) };
                gain = add_scaled(term, gain, u);
            }
            by_real = add_scaled(by_real, gain, load(real + n - tap));
            by_imag = add_scaled(by_imag, gain, load(imag + n - tap));
        }
        store(cvec{ by_real.re - by_imag.im, by_real.im + by_imag.re }, out + n);
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(fit_cubics);
HWY_EXPORT(filter_run);

namespace {

constexpr std::uint64_t one_node = std::uint64_t{ 1 } << 32U;

void evaluate_cubics(const float* cubics, int stride, float u, span<cf32> taps)
{
    const auto at = [&](const float* c) {
        return c[0] + u * (c[stride] + u * (c[2 * stride] + u * c[3 * stride]));
    };
    cf32* to = taps.data();
    for (int tap = 0; tap < length(taps); ++tap) {
        to[tap] = { at(cubics + tap), at(cubics + stride / 2 + tap) };
    }
}

} // namespace

fading_filter::fading_filter(std::vector<path_response> paths,
                             int taps,
                             const path_spectrum& spectrum)
    : d_process(std::move(paths), taps, spectrum), d_taps(taps),
      d_real(taps + max_samples + group_lanes), d_imag(d_real.size()),
      d_out(max_samples + group_lanes), d_cubics(4 * d_process.node_stride())
{
}

void fading_filter::restart(std::uint64_t seed)
{
    d_process.restart(seed);
    d_position = 0;
}

void fading_filter::set_doppler(double doppler)
{
    d_step = std::llround(doppler * fading_process::nodes_per_period * one_node);
}

void fading_filter::process(span<const cf32> in, span<cf32> out, span<cf32> taps_out)
{
    volk_32fc_deinterleave_32f_x2(d_real.data(), d_imag.data(), in.data(), in.size());
    const int stride = d_process.node_stride();
    for (int done = 0; done < length(out);) {
        if (d_position >= fading_process::segment_nodes * one_node) {
            d_position -= fading_process::segment_nodes * one_node;
            d_process.next_segment();
        }
        const auto fraction = static_cast<std::uint32_t>(d_position);
        std::uint64_t run = out.size() - done;
        if (d_step > 0) {
            run = std::min(run, (one_node - fraction + d_step - 1) / d_step);
        }
        const int count = static_cast<int>(run);
        const int first = d_taps - 1 + done;
        HWY_DYNAMIC_DISPATCH(fit_cubics)
        (d_process.nodes() + d_position / one_node * stride, stride, d_cubics.data());
        HWY_DYNAMIC_DISPATCH(filter_run)
        (d_cubics.data(), stride, d_taps, fraction, static_cast<std::uint32_t>(d_step),
         &d_real[first], &d_imag[first], &d_out[done], count);
        for (int n = 0; n < count && !taps_out.empty(); ++n) {
            evaluate_cubics(d_cubics.data(), stride,
                            static_cast<float>(fraction + n * d_step) * 0x1p-32F,
                            taps_out.subspan((done + n) * d_taps, d_taps));
        }
        d_position += run * d_step;
        done += count;
    }
    std::copy_n(d_out.begin(), out.size(), out.data());
}

} // namespace gr::ddmcm::core
#endif
