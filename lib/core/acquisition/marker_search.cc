// SPDX-License-Identifier: GPL-3.0-or-later
#include "acquisition/marker_search.h"

#include "support/vector_ops.h"
#include "waveform/filter_bank.h"

#include <numeric>

namespace gr::ddmcm::core {
namespace {

//! Offsets of -4, -2, ... 4 subcarriers are tried. The repetition gives another ±1.
constexpr int most_offset = 4;
constexpr int offsets = most_offset + 1;

int centre_of(const std::vector<float>& pulse)
{
    double moment = 0;
    double energy = 0;
    for (int n = 0; n < length(pulse); ++n) {
        moment += 1.0 * n * pulse[n] * pulse[n];
        energy += pulse[n] * pulse[n];
    }
    return static_cast<int>(moment / energy);
}

//! Gives each stretch the same energy, or a fade's end would outweigh markers inside it.
void level_off(span<cf32> samples, int stretch)
{
    for (int first = 0; first < length(samples); first += stretch) {
        const auto part =
            samples.subspan(first, std::min(stretch, length(samples) - first));
        const float gain =
            1 / std::sqrt(real_dot(part, part) / static_cast<float>(part.size()) + 1e-6F);
        std::for_each(part.data(), part.data() + part.size(),
                      [=](cf32& sample) { sample *= gain; });
    }
}

int marker_span(const link_settings& link, const packet_layout& layout)
{
    return (layout.preamble_symbols() - layout.repeated_symbols() - 1) *
               link.pulse.symbol_samples +
           length(design_waveform(link.pulse).tx_pulse);
}

} // namespace

marker_search::marker_search(const link_settings& link, const packet_layout& layout)
    : d_subcarriers(link.subcarriers()), d_spread(std::max(link.pulse.channel.taps(), 8)),
      d_lags(2 * std::max(link.pulse.symbol_samples, 64) + 2 * d_spread),
      d_marker_start(layout.repeated_symbols() * link.pulse.symbol_samples),
      d_first(link.pulse.symbol_samples / 2 -
              centre_of(design_waveform(link.pulse).tx_pulse) - d_lags / 2),
      d_samples(d_lags + marker_span(link, layout)),
      d_mean_delay(link.pulse.channel.mean_delay()),
      d_forward(d_subcarriers * fft::fast_size(ceil_div(d_samples, d_subcarriers)),
                1,
                fft::forward),
      d_inverse(d_forward.size(), 1, fft::inverse), d_powers(offsets * d_lags)
{
    const waveform wave = design_waveform(link.pulse);
    filter_bank modulator(wave, wave.tx_pulse);
    const span<const cf32> cells(layout.header_format()->known);
    const span<cf32> input(d_forward.input(), d_forward.size());
    for (int symbol = layout.repeated_symbols(); symbol < layout.preamble_symbols();
         ++symbol) {
        std::fill(input.begin(), input.end(), cf32());
        modulator.synthesize(
            cells.subspan(symbol * d_subcarriers, d_subcarriers),
            input.subspan(symbol * wave.symbol_samples - d_marker_start));
        d_forward.execute();
        auto& spectrum = d_markers.emplace_back(input.size());
        volk_32fc_conjugate_32fc(spectrum.data(), d_forward.output(), spectrum.size());
    }
    // So many standard deviations above the mean of a sum of independent powers.
    d_margin = 4.5 / std::sqrt(length(d_markers) * d_spread * link.signal_power());
}

std::int64_t marker_search::earliest_start(std::int64_t repetition_end) const
{
    return first_needed(repetition_end) - d_marker_start -
           static_cast<int>(d_mean_delay) - 1;
}

void marker_search::correlate_at(int offset, float weight, span<float> powers)
{
    const std::size_t size = d_forward.size();
    const std::size_t shift = wrap(offset, d_subcarriers) * (size / d_subcarriers);
    const span<const cf32> spectrum(d_forward.output(), size);
    const span<cf32> product(d_inverse.input(), size);
    for (const span<const cf32> marker : d_markers) {
        multiply(spectrum.subspan(shift), marker, product);
        multiply(spectrum.first(shift), marker.subspan(size - shift),
                 product.subspan(size - shift));
        d_inverse.execute();
        const float* parts = as_floats(d_inverse.output());
        float* __restrict out = powers.data();
        for (std::ptrdiff_t lag = 0; lag < d_lags; ++lag) {
            out[lag] += weight * (parts[2 * lag] * parts[2 * lag] +
                                  parts[2 * lag + 1] * parts[2 * lag + 1]);
        }
    }
}

signal_level marker_search::correlate(const sample_history& history,
                                      const repetition& found,
                                      float weight)
{
    auto samples = history.copy(first_needed(found.end), d_samples);
    const signal_level level = standardise(samples, 1);
    level_off(samples, d_subcarriers / 2);
    shift_frequency(samples, -found.frequency);
    samples.resize(d_forward.size());
    std::copy(samples.begin(), samples.end(), d_forward.input());
    d_forward.execute();
    for (int row = 0; weight > 0 && row < offsets; ++row) {
        correlate_at(2 * row - most_offset, weight,
                     span<float>(d_powers).subspan(row * d_lags, d_lags));
    }
    return level;
}

std::optional<burst_position> marker_search::find(const repetition& found,
                                                  span<const sample_history> histories)
{
    set_zero(d_powers);
    std::vector<preamble_view> views;
    const double clearest = *std::max_element(found.clarity.begin(), found.clarity.end());
    double weights = 0;
    double squares = 0;
    for (int antenna = 0; antenna < length(histories); ++antenna) {
        const double weight = found.clarity[antenna] / clearest;
        views.push_back(
            { correlate(histories[antenna], found, static_cast<float>(weight)), weight });
        weights += weight;
        squares += weight * weight;
    }

    double best = 0;
    int best_row = 0;
    int best_lag = 0;
    for (int row = 0; row < offsets; ++row) {
        const auto powers = span<float>(d_powers).subspan(row * d_lags, d_lags);
        double window = std::accumulate(powers.begin(), powers.begin() + d_spread, 0.0);
        for (int lag = 0; lag + d_spread < d_lags; ++lag) {
            if (window > best) {
                std::tie(best, best_row, best_lag) = std::tuple(window, row, lag);
            }
            window += powers[lag + d_spread] - powers[lag];
        }
    }
    const double floor =
        std::accumulate(d_powers.begin(), d_powers.end(), 0.0) / length(d_powers);
    if (!(best > (1 + d_margin * std::sqrt(squares) / weights) * d_spread * floor)) {
        return std::nullopt;
    }

    double moment = 0;
    double total = 0;
    for (int lag = best_lag; lag < best_lag + d_spread; ++lag) {
        const double excess = std::max(d_powers[best_row * d_lags + lag] - floor, 0.0);
        moment += lag * excess;
        total += excess;
    }
    return burst_position{ first_needed(found.end) - d_marker_start +
                               std::lround(moment / total - d_mean_delay),
                           found.frequency +
                               (2.0 * best_row - most_offset) / d_subcarriers,
                           views };
}

} // namespace gr::ddmcm::core
