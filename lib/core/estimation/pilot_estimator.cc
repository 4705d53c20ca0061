// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/pilot_estimator.h"

namespace gr::ddmcm::core {

pilot_estimator::pilot_estimator(const wiener_problem& problem,
                                 std::vector<int> pilot_symbols,
                                 int nearest)
    : d_windows(std::move(pilot_symbols), nearest),
      d_coupling(problem.wave,
                 { -problem.paths.delay, problem.paths.statistics.taps(),
                   problem.wave.symbol_samples },
                 problem.ici_radius),
      d_fold(problem.wave.subcarriers, d_windows.gaps(), fft::inverse),
      d_sums(d_coupling.sum_count())
{
    for (int gap = 0; gap < d_windows.gaps(); ++gap) {
        const auto places = d_windows.pattern(gap);
        d_filter_of_gap.push_back(
            &d_filters.try_emplace(places, problem, places, d_coupling).first->second);
    }
}

void pilot_estimator::estimate(span<const cf32> received,
                               span<cf32> bands,
                               span<float> errors)
{
    const int n = d_fold.size();
    const int size = d_coupling.band_size();
    const int pilots = d_windows.gaps();
    const float scale = 1 / std::sqrt(static_cast<float>(n));
    for (int p = 0; p < pilots; ++p) {
        const auto symbol = received.subspan(d_windows.symbol(p) * n, n);
        std::transform(symbol.begin(), symbol.end(), d_fold.input(p),
                       [=](cf32 value) { return value * scale; });
    }
    d_fold.execute();

    for (int gap = 0; gap < pilots; ++gap) {
        wiener_filter& filter = *d_filter_of_gap[gap];
        const int first = d_windows.first_pilot(gap);
        if (d_windows.has_moved(gap)) {
            filter.observe(
                { d_fold.output(first), static_cast<std::size_t>(d_windows.size() * n) });
        }
        for (int symbol = d_windows.symbol(gap); symbol < d_windows.end(gap); ++symbol) {
            filter.tap_sums(symbol - d_windows.symbol(first), d_sums);
            d_coupling.to_band(d_sums, bands.subspan(symbol * size, size));
            errors[symbol] = filter.error(symbol - d_windows.symbol(first));
        }
    }
}

} // namespace gr::ddmcm::core
