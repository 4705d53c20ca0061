// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/doppler_spectrum.h"

#include "support/types.h"

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/sinc.hpp>

#include <algorithm>
#include <numeric>

namespace gr::ddmcm::core {

doppler_spectrum::doppler_spectrum(const std::vector<double>& density) : d_steps(density)
{
    const double total = std::accumulate(density.begin(), density.end(), 0.0);
    for (auto& step : d_steps) {
        step /= total;
    }
}

doppler_spectrum doppler_spectrum::flat() { return doppler_spectrum(std::vector{ 1.0 }); }

doppler_spectrum doppler_spectrum::gaussian()
{
    std::vector<double> density(64);
    for (int i = 0; i < length(density); ++i) {
        const double deviations = 3 * (i + 0.5) / length(density);
        density[i] = std::exp(-deviations * deviations / 2);
    }
    return doppler_spectrum(density);
}

double doppler_spectrum::power_from_zero(double frequency) const
{
    const double reach = std::min(std::abs(frequency), 1.0);
    double power = d_steps.empty() ? std::asin(reach) / pi : 0;
    for (int i = 0; i < length(d_steps); ++i) {
        power += d_steps[i] / 2 * std::clamp(reach * length(d_steps) - i, 0.0, 1.0);
    }
    return std::copysign(power, frequency);
}

double doppler_spectrum::power_between(double low, double high) const
{
    return power_from_zero(high) - power_from_zero(low);
}

double doppler_spectrum::correlation(double cycles) const
{
    if (d_steps.empty()) {
        return boost::math::cyl_bessel_j(0, 2 * pi * std::abs(cycles));
    }
    const double angle = 2 * pi * cycles / length(d_steps);
    double total = 0;
    for (int i = 0; i < length(d_steps); ++i) {
        total += d_steps[i] * std::cos(angle * (i + 0.5));
    }
    return total * boost::math::sinc_pi(angle / 2);
}

double path_spectrum::reach() const { return std::abs(centre) + std::abs(width); }

double path_spectrum::power_between(double low, double high) const
{
    const double from = (low - centre) / width;
    const double to = (high - centre) / width;
    return std::abs(is_half
                        ? 2 * shape.power_between(std::max(from, 0.0), std::max(to, 0.0))
                        : shape.power_between(from, to));
}

} // namespace gr::ddmcm::core
