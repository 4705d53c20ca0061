// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/radio_faults.h"

#include "support/interpolator.h"

namespace gr::ddmcm::core {

std::vector<cf32> resample(span<const cf32> signal, double ratio, double first_time)
{
    std::vector<double> times(
        static_cast<std::size_t>((length(signal) - 1 - first_time) / ratio));
    for (int n = 0; n < length(times); ++n) {
        times[n] = first_time + n * ratio;
    }
    std::vector<cf32> out(times.size());
    interpolate(signal, times, out);
    return out;
}

} // namespace gr::ddmcm::core
