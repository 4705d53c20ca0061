// SPDX-License-Identifier: GPL-3.0-or-later
#include "conditioning/stream_cleaner.h"

#include "support/vector_ops.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

constexpr float stream_cut_contrast = 30;
//! A fading signal reaches that now and then, but never this twice running.
constexpr float reported_contrast = 100;
constexpr int lasting_frames = 8;
constexpr float memory_of_strongest = 0.98F;
constexpr float widest_power = 1e20F;

//! Samples that lie close together are one impulse.
int count_impulses(const std::vector<int>& places)
{
    int count = 0;
    for (int i = 0; i < length(places); ++i) {
        count += i == 0 || places[i] - places[i - 1] > impulse_blanker::block ? 1 : 0;
    }
    return count;
}

} // namespace

stream_cleaner::stream_cleaner(const signal_shape& wanted)
    : d_excisor(2 * hop, wanted.occupancy), d_blanker(wanted), d_frame(2 * hop),
      d_output(2 * hop), d_mean(2 * hop)
{
}

void stream_cleaner::restart()
{
    set_zero(d_frame);
    set_zero(d_output);
    d_gain = 1;
    d_had_carriers = false;
    d_frames_with_carriers = d_doubtful_impulses = 0;
    d_strongest = d_last_level = 0;
}

void stream_cleaner::take(const cf32* samples)
{
    const span<const cf32> input(samples, hop);
    const auto newest = span<cf32>(d_frame).last(hop);
    std::copy_n(newest.data(), hop, d_frame.data());
    std::copy_n(&d_output[hop], hop, d_output.data());
    scale(input, d_gain, newest);
    if (const float energy = real_dot(newest, newest);
        energy < widest_power && energy > 1 / widest_power) {
        return;
    }
    if (const double peak = std::sqrt(sum_up(input).peak); peak > 0) {
        // Beside so great a change, one of the two hops is silence.
        d_gain = static_cast<float>(std::clamp(1 / peak, 1e-37, 1e37));
        set_zero(d_frame);
        set_zero(d_output);
        scale(input, d_gain, newest);
    }
}

void stream_cleaner::blank_newest(interference_counts& counts)
{
    const auto newest = span<cf32>(d_frame).last(hop);
    const bool has_impulses = d_blanker.examine(newest);
    const auto stands_out = [](float peak, float level) {
        return peak > impulse_blanker::beyond_doubt * level;
    };
    if (stands_out(d_doubtful_peak, d_blanker.levels().front())) {
        counts.impulses += d_doubtful_impulses;
    }
    d_doubtful_impulses = 0;
    if (has_impulses) {
        d_places.clear();
        d_blanker.blank(newest, d_places);
        d_doubtful_peak = d_blanker.peak();
        d_doubtful_impulses =
            stands_out(d_doubtful_peak, d_last_level) ? count_impulses(d_places) : 0;
    }
    d_last_level = d_blanker.levels().back();
}

void stream_cleaner::count_carriers(const std::vector<notch>& found,
                                    interference_counts& counts)
{
    d_strongest *= memory_of_strongest;
    if (found.empty()) {
        d_frames_with_carriers = 0;
        return;
    }
    const notch& top =
        *std::max_element(found.begin(), found.end(),
                          [](const notch& a, const notch& b) { return a.peak < b.peak; });
    d_frames_with_carriers = std::min(d_frames_with_carriers + 1, lasting_frames);
    if (d_frames_with_carriers >= (top.peak > reported_contrast ? 3 : lasting_frames)) {
        counts.interfered += hop;
        if (top.peak > d_strongest) {
            d_strongest = top.peak;
            counts.frequency = top.peak_frequency;
        }
    }
}

span<const cf32> stream_cleaner::push(const cf32* samples, interference_counts& counts)
{
    take(samples);
    blank_newest(counts);
    std::copy_n(&d_frame[hop], hop, &d_output[hop]);

    d_excisor.transform(d_frame.data());
    const cf32 mean = d_excisor.ignore_mean();
    std::fill(d_mean.begin(), d_mean.end(), -mean);
    add_windowed(d_mean.data(), d_excisor.window().data(), d_output.data(), 2 * hop);
    const auto& carriers = d_excisor.find(stream_cut_contrast);
    d_excisor.subtract(d_output.data());
    count_carriers(carriers, counts);

    // A carrier hides smaller impulses, and blanking leaves holes in it.
    const auto done = span<cf32>(d_output).first(hop);
    if (std::exchange(d_had_carriers, !carriers.empty()) && d_blanker.examine(done)) {
        d_places.clear();
        d_blanker.blank(done, d_places);
    }
    return done;
}

} // namespace gr::ddmcm::core
