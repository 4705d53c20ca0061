// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/pilot_estimator.h"

namespace gr::ddmcm::core {

pilot_estimator::pilot_estimator(const wiener_problem& problem,
                                 std::vector<int> pilot_symbols,
                                 int nearest)
    : d_pilot_symbols(std::move(pilot_symbols)),
      d_nearest(std::min(nearest, length(d_pilot_symbols))),
      d_coupling(problem.wave,
                 { -problem.paths.delay, problem.paths.statistics.taps(),
                   problem.wave.symbol_samples },
                 problem.ici_radius),
      d_fold(problem.wave.subcarriers, length(d_pilot_symbols), fft::inverse),
      d_sums(d_coupling.sum_count())
{
    for (int gap = 0; gap < length(d_pilot_symbols); ++gap) {
        const auto places = pattern(gap);
        d_filter_of_gap.push_back(
            &d_filters.try_emplace(places, problem, places, d_coupling).first->second);
    }
}

int pilot_estimator::first_pilot(int gap) const
{
    return std::clamp(gap + 1 - d_nearest / 2, 0, length(d_pilot_symbols) - d_nearest);
}

std::vector<int> pilot_estimator::pattern(int gap) const
{
    const auto first = d_pilot_symbols.begin() + first_pilot(gap);
    std::vector<int> places(first, first + d_nearest);
    for (int& place : places) {
        place -= *first;
    }
    return places;
}

void pilot_estimator::estimate(span<const cf32> received,
                               span<cf32> bands,
                               span<float> errors)
{
    const int n = d_fold.size();
    const int size = d_coupling.band_size();
    const int pilots = length(d_pilot_symbols);
    const float scale = 1 / std::sqrt(static_cast<float>(n));
    for (int p = 0; p < pilots; ++p) {
        const auto symbol = received.subspan(d_pilot_symbols[p] * n, n);
        std::transform(symbol.begin(), symbol.end(), d_fold.input(p),
                       [=](cf32 value) { return value * scale; });
    }
    d_fold.execute();

    for (int gap = 0; gap < pilots; ++gap) {
        wiener_filter& filter = *d_filter_of_gap[gap];
        const int first = first_pilot(gap);
        if (gap == 0 || first != first_pilot(gap - 1)) {
            filter.observe(
                { d_fold.output(first), static_cast<std::size_t>(d_nearest * n) });
        }
        const int end =
            gap + 1 < pilots ? d_pilot_symbols[gap + 1] : d_pilot_symbols[gap] + 1;
        for (int symbol = d_pilot_symbols[gap]; symbol < end; ++symbol) {
            filter.tap_sums(symbol - d_pilot_symbols[first], d_sums);
            d_coupling.to_band(d_sums, bands.subspan(symbol * size, size));
            errors[symbol] = filter.error(symbol - d_pilot_symbols[first]);
        }
    }
}

} // namespace gr::ddmcm::core
