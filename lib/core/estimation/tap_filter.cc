// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/tap_filter.h"

#include <volk/volk.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimation/tap_filter.cc"
#include <hwy/foreach_target.h>

#include "support/vector_math-inl.h"

#ifndef DDMCM_TAP_FILTER_JOB
#define DDMCM_TAP_FILTER_JOB
namespace gr::ddmcm::core {

struct tap_filter_job {
    const float* real; //!< the signal as the first tap sees it
    const float* imag;
    int samples;
    int symbol_samples;
    tap_grid grid;
    tap_range range;

    //! The first sample at or after a node.
    int sample_at(int node) const
    {
        return std::min(ceil_div(node * symbol_samples, grid.nodes_per_symbol), samples);
    }
    //! How far a sample is from `node` towards the next.
    float share(int sample, int node) const
    {
        return static_cast<float>(sample * grid.nodes_per_symbol -
                                  node * symbol_samples) /
               static_cast<float>(symbol_samples);
    }
};

} // namespace gr::ddmcm::core
#endif

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {

//! With samples in the lanes, two vectors at a time. Writes whole vectors.
void apply_taps(const tap_filter_job job, const cf32* taps, cf32* out)
{
    const vec ramp = hn::Iota(float_tag(), 0) * splat(job.share(1, 0));
    for (int node = 0, end = 0; end < job.samples; ++node) {
        const cf32* before = taps + node * job.grid.taps;
        const cf32* after = before + job.grid.taps;
        const int first = std::exchange(end, job.sample_at(node + 1));
        for (int n = first; n < end; n += 2 * width) {
            vec shares[2];
            cvec by_real[2];
            cvec by_imag[2];
            for (int half = 0; half < 2; ++half) {
                shares[half] = ramp + splat(job.share(n + half * width, node));
                by_real[half] = by_imag[half] = splat(cf32());
            }
            for (int tap = job.range.first; tap < job.range.end; ++tap) {
                cvec start = splat(before[tap]);
                cvec stop = splat(after[tap]);
                cvec slope = { stop.re - start.re, stop.im - start.im };
                for (int half = 0; half < 2; ++half) {
                    cvec gain = add_scaled(start, slope, shares[half]);
                    const int at = n + half * width - tap;
                    by_real[half] = add_scaled(by_real[half], gain, load(job.real + at));
                    by_imag[half] = add_scaled(by_imag[half], gain, load(job.imag + at));
                }
            }
            for (int half = 0; half < 2; ++half) {
                store(cvec{ by_real[half].re - by_imag[half].im,
                            by_real[half].im + by_imag[half].re },
                      out + n + half * width);
            }
        }
    }
}

//! With taps in the lanes, the latest first, so that the signal is read forwards.
void correlate_taps(const tap_filter_job job, const cf32* samples, cf32* taps)
{
    const auto put = [&](cvec value, int node, int first) DDMCM_INLINE_LAMBDA {
        store(cvec{ hn::Reverse(float_tag(), value.re),
                    hn::Reverse(float_tag(), value.im) },
              taps + node * job.grid.taps + first);
    };
    const float pace = job.share(1, 0);
    for (int wanted = job.range.first; wanted < job.range.end; wanted += width) {
        const int first = std::min(wanted, job.grid.taps - width);
        const float* real = job.real - (first + width - 1);
        const float* imag = job.imag - (first + width - 1);
        cvec carried = splat(cf32());
        int node = 0;
        for (int n = 0; n < job.samples; ++node) {
            // A running sum of the running sum weighs each product by its distance from
            // the end.
            cvec total = splat(cf32());
            cvec moment = splat(cf32());
            const int end = job.sample_at(node + 1);
            DDMCM_UNROLL
            for (; n < end; ++n) {
                cvec y = splat(samples[n]);
                cvec t = { load(real + n), load(imag + n) };
                total.re = total.re + hn::MulAdd(y.re, t.re, y.im * t.im);
                total.im = total.im + hn::MulSub(y.im, t.re, y.re * t.im);
                moment = { moment.re + total.re, moment.im + total.im };
            }
            cvec late = add_scaled(scale(total, splat(job.share(end, node))), moment,
                                   splat(-pace));
            put({ carried.re + total.re - late.re, carried.im + total.im - late.im },
                node, first);
            carried = late;
        }
        put(carried, node, first);
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(apply_taps);
HWY_EXPORT(correlate_taps);

int tap_filter::margin() const
{
    return std::abs(d_grid.first_delay) + d_grid.taps + 2 * group_lanes;
}

void tap_filter::set_signal(span<const cf32> signal)
{
    d_samples = length(signal);
    for (auto* part : { &d_real, &d_imag }) {
        part->resize(d_samples + 2 * margin());
        std::fill(part->end() - margin(), part->end(), 0.0F);
    }
    volk_32fc_deinterleave_32f_x2(&d_real[margin()], &d_imag[margin()], signal.data(),
                                  d_samples);
    d_out.resize(d_samples + 2 * group_lanes);
}

span<cf32> tap_filter::apply(span<const cf32> taps, tap_range range)
{
    Expects(length(taps) >= nodes_for(d_samples) * d_grid.taps);
    const int origin = margin() - d_grid.first_delay;
    HWY_DYNAMIC_DISPATCH(apply_taps)
    ({ &d_real[origin], &d_imag[origin], d_samples, d_symbol_samples, d_grid, range },
     taps.data(), d_out.data());
    return span<cf32>(d_out).first(d_samples);
}

void tap_filter::correlate(span<const cf32> samples,
                           tap_range range,
                           span<cf32> taps) const
{
    Expects(d_grid.taps >= group_lanes && length(samples) == d_samples &&
            length(taps) >= nodes_for(d_samples) * d_grid.taps);
    const int origin = margin() - d_grid.first_delay;
    HWY_DYNAMIC_DISPATCH(correlate_taps)
    ({ &d_real[origin], &d_imag[origin], d_samples, d_symbol_samples, d_grid, range },
     samples.data(), taps.data());
}

} // namespace gr::ddmcm::core
#endif
