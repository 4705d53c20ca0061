// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/sampled_paths.h"

#include "support/fractional_delay.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

bool is_whole(double delay) { return std::abs(delay - std::round(delay)) < 1e-9; }

} // namespace

path_response response_of(double delay, double power)
{
    const auto amplitude = static_cast<float>(std::sqrt(power));
    if (is_whole(delay)) {
        return { static_cast<int>(std::lround(delay)), { amplitude } };
    }
    path_response response{ static_cast<int>(delay) - interpolator_reach + 1, {} };
    for (int i = 0; i < 2 * interpolator_reach; ++i) {
        response.gains.push_back(amplitude * static_cast<float>(interpolation_pulse(
                                                 response.first_tap + i - delay)));
    }
    return response;
}

sampled_paths::sampled_paths(const channel_model& channel)
    : statistics{ {}, channel.doppler, channel.spectrum }
{
    if (!std::all_of(channel.paths.begin(), channel.paths.end(),
                     [](auto& p) { return is_whole(p.delay); })) {
        delay = interpolator_reach - 1;
    }
    auto& powers = statistics.tap_powers;
    for (const auto& p : channel.paths) {
        const auto& [first_tap, gains] =
            responses.emplace_back(response_of(delay + p.delay, p.power));
        powers.resize(std::max(powers.size(), first_tap + gains.size()));
        for (int i = 0; i < length(gains); ++i) {
            powers[first_tap + i] += gains[i] * gains[i];
        }
    }
}

} // namespace gr::ddmcm::core
