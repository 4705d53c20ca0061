// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/moving_source.h"

#include "support/interpolator.h"

#include <algorithm>

namespace gr::ddmcm::core {

moving_source::moving_source(const motion_settings& settings, int origin)
    : d_settings(settings), d_origin(origin)
{
    Expects(!settings.drifts() || settings.drift_samples > 0);
}

double moving_source::drifted(std::int64_t output) const
{
    if (!d_settings.drifts()) {
        return 0;
    }
    const double leg = d_settings.drift_samples;
    const auto time = static_cast<double>(output - d_origin);
    const double trough = 2 * leg * std::round(time / (2 * leg));
    return trough / 2 + (time - trough) * std::abs(time - trough) / (2 * leg);
}

double moving_source::advance(std::int64_t output) const
{
    return d_settings.first_speed * static_cast<double>(output - d_origin) +
           (d_settings.last_speed - d_settings.first_speed) * drifted(output);
}

double moving_source::input_time(std::int64_t output) const
{
    return static_cast<double>(output) + advance(output);
}

bool moving_source::is_known(double time) const
{
    // One more than the reach, as the interpolator rounds a time to its nearest phase.
    const int awaited = d_has_finished ? 0 : interpolator_reach + 1;
    return time < static_cast<double>(d_first + length(d_held) - awaited);
}

void moving_source::push(span<const cf32> samples)
{
    const auto oldest =
        static_cast<std::int64_t>(input_time(d_pulled)) - interpolator_reach;
    const auto spent = std::clamp<std::int64_t>(oldest - d_first, 0, length(d_held));
    d_held.erase(d_held.begin(), d_held.begin() + spent);
    d_first += spent;
    d_held.insert(d_held.end(), samples.begin(), samples.end());
}

int moving_source::pull(span<cf32> out)
{
    d_times.clear();
    while (d_times.size() < out.size()) {
        const double time = input_time(d_pulled + length(d_times));
        if (!is_known(time)) {
            break;
        }
        d_times.push_back(time - static_cast<double>(d_first));
    }
    const span<cf32> filled = out.first(d_times.size());
    interpolate(d_held, d_times, filled);
    for (cf32& sample : filled) {
        const double turns = d_settings.carrier * advance(d_pulled) +
                             d_settings.carrier_drift * drifted(d_pulled);
        sample *= cf32(phasor(turns - std::floor(turns)));
        ++d_pulled;
    }
    return length(filled);
}

std::vector<cf32>
moved(span<const cf32> signal, const motion_settings& settings, int origin)
{
    moving_source source(settings, origin);
    source.push(signal);
    source.finish();
    std::vector<cf32> out;
    while (source.has_output()) {
        const std::size_t done = out.size();
        out.resize(done + signal.size() + 1);
        out.resize(done + source.pull(span<cf32>(out).subspan(done)));
    }
    return out;
}

} // namespace gr::ddmcm::core
