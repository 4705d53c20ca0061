// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "frame_block.h"
#include "settings/settings_reader.h"
#include "waveform/scheme.h"

namespace gr::ddmcm {

/*!
 * A block that makes one item from each symbol's window of a stream at the sample rate,
 * which comes `delay` samples late. A channel's output is no longer than its input, so
 * zeros stand for that many samples after the end.
 */
class window_block : public frame_block
{
protected:
    window_block(core::symbol_timing timing, int delay, int in_width, int out_width)
        : frame_block(
              { { frame_port::of<gr_complex>(
                  timing.interval, in_width, timing.tail + delay) } },
              { { frame_port::of<gr_complex>(1, out_width, delay / timing.interval) } }),
          d_interval(timing.interval), d_tail(timing.tail), d_delay(delay),
          d_in_width(in_width), d_out_width(out_width)
    {
    }

    virtual void process_window(core::span<const gr_complex> window,
                                core::span<gr_complex> item) = 0;

private:
    void process_frame() override
    {
        process_window(input<gr_complex>(0).subspan(d_delay * d_in_width),
                       output<gr_complex>(0).first(d_out_width));
    }

    int finish(int /*leftover*/) override
    {
        const auto held =
            static_cast<int>(nitems_read(0) - nitems_written(0) * d_interval);
        const int unused = std::max(held - d_tail, 0);
        const auto stream = input<gr_complex>(0);
        std::vector<gr_complex> padded(stream.begin(), stream.end());
        padded.resize(2 * stream.size());
        for (int symbol = 0; symbol < unused / d_interval; ++symbol) {
            process_window(
                core::span<const gr_complex>(padded).subspan(
                    (d_delay + symbol * d_interval) * d_in_width),
                output<gr_complex>(0).subspan(symbol * d_out_width, d_out_width));
        }
        frame_block::finish(std::max(unused % d_interval - d_delay, 0));
        return unused / d_interval;
    }

    int d_interval;
    int d_tail;
    int d_delay;
    int d_in_width;
    int d_out_width;
};

//! Throws if `delay` is out of range.
inline int checked_delay(int delay)
{
    return core::settings_reader(settings{ { "delay", delay } })
        .integer("delay", 0, 4096);
}

} // namespace gr::ddmcm
