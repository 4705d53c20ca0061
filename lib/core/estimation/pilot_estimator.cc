// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/pilot_estimator.h"

namespace gr::ddmcm::core {

pilot_estimator::pilot_estimator(const wiener_problem& problem,
                                 std::vector<int> pilot_symbols,
                                 int nearest,
                                 std::unique_ptr<band_stages> stages)
    : d_windows(std::move(pilot_symbols), nearest), d_cells(problem.wave.subcarriers),
      d_stages(std::move(stages)), d_sums(d_stages->sum_count())
{
    for (int gap = 0; gap < d_windows.gaps(); ++gap) {
        const auto places = d_windows.pattern(gap);
        d_filter_of_gap.push_back(
            &d_filters.try_emplace(places, problem, places, *d_stages).first->second);
    }
}

void pilot_estimator::estimate(span<const cf32> received,
                               span<cf32> bands,
                               span<float> errors)
{
    const int size = length(bands) / (length(received) / d_cells);
    const auto folded = d_stages->fold(received, d_windows.symbols());
    for (int gap = 0; gap < d_windows.gaps(); ++gap) {
        wiener_filter& filter = *d_filter_of_gap[gap];
        const int first = d_windows.first_pilot(gap);
        if (d_windows.has_moved(gap)) {
            filter.observe(folded.subspan(first * d_cells, d_windows.size() * d_cells));
        }
        for (int symbol = d_windows.symbol(gap); symbol < d_windows.end(gap); ++symbol) {
            filter.tap_sums(symbol - d_windows.symbol(first), d_sums);
            d_stages->to_band(d_sums, bands.subspan(symbol * size, size));
            errors[symbol] = filter.error(symbol - d_windows.symbol(first));
        }
    }
}

} // namespace gr::ddmcm::core
