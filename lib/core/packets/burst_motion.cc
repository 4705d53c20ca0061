// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/burst_motion.h"

#include "support/interpolator.h"

#include <algorithm>
#include <array>

namespace gr::ddmcm::core {

burst_motion burst_motion::steady(double stretch, double origin)
{
    if (stretch == 0) {
        return {};
    }
    return { 1, { -stretch * origin, stretch * (1 - origin) }, { 0, 0 } };
}

burst_motion burst_motion::delayed(double samples) const
{
    burst_motion later = is_still() ? burst_motion{ 1, { 0, 0 }, { 0, 0 } } : *this;
    for (double& delay : later.delays) {
        delay += samples;
    }
    return later;
}

double burst_motion::value_at(const std::vector<double>& values, double sample) const
{
    if (values.empty()) {
        return 0;
    }
    const double place = sample / step;
    const int knot = std::clamp(static_cast<int>(place), 0, length(values) - 2);
    return values[knot] + (place - knot) * (values[knot + 1] - values[knot]);
}

void burst_motion::undo(span<const cf32> samples, int first, span<cf32> out) const
{
    constexpr int piece = 32; // samples, over which both rates are as good as constant
    std::array<double, piece> times{};
    cf64 phase = 1;
    for (int done = 0; done < length(out); done += piece) {
        const auto part = out.subspan(done, std::min(piece, length(out) - done));
        const int now = first + done;
        const double delay = delay_at(now);
        const double pace = 1 + (delay_at(now + piece) - delay) / piece;
        if (delay == 0 && pace == 1 && now + piece <= length(samples)) {
            std::copy_n(&samples[now], part.size(), part.data());
        } else {
            for (int n = 0; n < piece; ++n) {
                times[n] = now + delay + n * pace;
            }
            interpolate(samples, span<double>(times).first(part.size()), part);
        }
        const cf64 turn = phasor(-frequency_at(now + piece / 2.0));
        for (cf32& sample : part) {
            sample *= cf32(phase);
            phase *= turn;
        }
    }
}

} // namespace gr::ddmcm::core
