// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/track_points.h"

#include <algorithm>
#include <cmath>

namespace gr::ddmcm::core {

track_points::line track_points::fit(double time, double reach, double left_out) const
{
    double weights = 0;
    double times = 0;
    double values = 0;
    double squares = 0;
    double products = 0;
    for (auto each = std::partition_point(
             d_points.begin(), d_points.end(),
             [&](const point& early) { return early.time <= time - reach; });
         each != d_points.end() && each->time < time + reach; ++each) {
        const double apart = each->time - time;
        const double nearness = 1 - apart * apart / (reach * reach);
        const double weight =
            std::abs(apart) < left_out ? 0 : each->weight * nearness * nearness;
        weights += weight;
        times += weight * apart;
        values += weight * each->value;
        squares += weight * apart * apart;
        products += weight * apart * each->value;
    }
    if (!(weights > 0)) {
        return { time, 0, d_slope };
    }
    const double slope =
        (products - times * values / weights + d_slope_weight * d_slope) /
        (squares - times * times / weights + d_slope_weight);
    return { time, (values - slope * times) / weights, slope };
}

double track_points::best_reach(double least, double related) const
{
    double best = 0;
    double least_error = INFINITY;
    // The smoothest first: a rougher one must be clearly better.
    for (const double reach : { 16 * least, 4 * least, 2 * least, least }) {
        double error = 0;
        for (const point& each : d_points) {
            error +=
                each.weight * std::abs(fit(each.time, reach, related).value - each.value);
        }
        if (error < 0.9 * least_error) {
            least_error = error;
            best = reach;
        }
    }
    return best;
}

} // namespace gr::ddmcm::core
