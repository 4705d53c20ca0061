// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/motion_tracker.h"

#include "support/simd.h"
#include "support/vector_ops.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

constexpr int picture_symbols = 8;
constexpr int hop_symbols = picture_symbols / 2;
constexpr int doppler_bins = 2 * picture_symbols;
constexpr int reach_in_bins = 4;

// In hops.
constexpr double predicting_reach = 10;
constexpr double least_smoothing_reach = 4;

constexpr double tolerated_samples = 1.5;
constexpr double tolerated_turn =
    0.05; //!< cycles per symbol, beside a share of the Doppler

//! Where the parabola through three neighbouring values peaks, from the middle one.
double vertex(double before, double middle, double after)
{
    const double bend = 2 * middle - before - after;
    return bend > 0 ? std::clamp((after - before) / (2 * bend), -0.5, 0.5) : 0;
}

} // namespace

motion_tracker::motion_tracker(const waveform& wave, const tracker_settings& settings)
    : d_subcarriers(wave.subcarriers), d_symbol_samples(wave.symbol_samples),
      d_window_centre(centre_of(wave.rx_pulse)), d_settings(settings),
      d_rows_per_sample(settings.max_stretch > 0 ? 2 : 1),
      d_reach(settings.max_stretch > 0
                  ? 2 * std::min(static_cast<int>(3 + settings.max_stretch * hop_symbols *
                                                          d_symbol_samples),
                                 d_subcarriers / 4)
                  : 0),
      d_rows(settings.grid.taps * d_rows_per_sample), d_bank(wave, wave.rx_pulse),
      d_to_delay(d_subcarriers * d_rows_per_sample, picture_symbols, fft::inverse),
      d_to_doppler(doppler_bins, d_rows + 2 * d_reach + 2, fft::forward),
      d_samples(d_bank.span_of(picture_symbols)),
      d_cells(picture_symbols * d_subcarriers),
      d_powers((d_rows + 2 * d_reach + 2) * doppler_bins), d_picture(d_powers.size()),
      d_sum(d_rows * doppler_bins), d_pattern(d_sum.size())
{
}

void motion_tracker::add_to_picture(span<const cf32> known)
{
    const int n = d_subcarriers;
    const int size = d_to_delay.size();
    volk_32fc_x2_multiply_conjugate_32fc(d_cells.data(), d_cells.data(), known.data(),
                                         d_cells.size());
    for (int symbol = 0; symbol < picture_symbols; ++symbol) {
        const cf32* cells = &d_cells[symbol * n];
        std::copy_n(cells, n / 2, d_to_delay.input(symbol));
        std::copy_n(cells + n / 2, n / 2, d_to_delay.input(symbol) + size - n / 2);
    }
    d_to_delay.execute();
    const int first = d_settings.grid.first_delay * d_rows_per_sample - d_reach - 1;
    for (int symbol = 0; symbol < picture_symbols; ++symbol) {
        // Every other symbol is negated, which puts zero Doppler in the middle bin.
        const auto taper =
            static_cast<float>(std::sin(pi * (symbol + 1) / (picture_symbols + 1)) *
                               (symbol % 2 == 0 ? 1 : -1));
        const cf32* from = d_to_delay.output(symbol);
        cf32* to = d_to_doppler.input() + symbol;
        int delay = wrap(first, size);
        for (int cell = 0; cell < length(d_picture); cell += doppler_bins) {
            to[cell] = taper * from[delay];
            delay = delay + 1 == size ? 0 : delay + 1;
        }
    }
    d_to_doppler.execute();
    find_powers({ d_to_doppler.output(), d_powers.size() }, d_powers);
    mix(d_picture, 1, d_powers, 1);
}

void motion_tracker::take_picture(span<const view> antennas,
                                  const frame_format& format,
                                  int first_symbol,
                                  const burst_motion& motion)
{
    set_zero(d_picture);
    for (const view samples : antennas) {
        motion.undo(samples, first_symbol * d_symbol_samples, d_samples);
        d_bank.analyze(d_samples, d_cells);
        add_to_picture(
            span<const cf32>(format.known).subspan(first_symbol * d_subcarriers));
    }
    // So that neither the preamble nor a loud stretch outweighs the rest.
    volk_32f_s32f_multiply_32f(d_picture.data(), d_picture.data(),
                               1 / (total(d_picture) + 1e-20F), d_picture.size());
}

// The pilots' lattice repeats the picture at other Dopplers, and those copies are left
// out.
void motion_tracker::make_pattern()
{
    const float usual = total(d_sum) / static_cast<float>(d_sum.size());
    const double widest = d_settings.doppler * d_symbol_samples * doppler_bins + 2;
    for (int cell = 0; cell < length(d_sum); ++cell) {
        const bool is_near = std::abs(cell % doppler_bins - doppler_bins / 2) <= widest;
        d_pattern[cell] = is_near ? std::sqrt(std::max(d_sum[cell] - usual, 0.0F)) : 0;
    }
}

float motion_tracker::likeness(int rows, int bins) const
{
    return dot(d_pattern,
               span<const float>(d_picture).subspan(
                   (d_reach + 1 + rows) * doppler_bins + bins, d_pattern.size()));
}

motion_tracker::displacement motion_tracker::compare(double expected_rows)
{
    make_pattern();
    const float chance = total(d_pattern) / static_cast<float>(d_picture.size());
    // One path may be taken for another, so a small move is preferred.
    int rows = 0;
    int bins = 0;
    double best = 0;
    for (int row = -d_reach; row <= d_reach; ++row) {
        for (int bin = -reach_in_bins; bin <= reach_in_bins; ++bin) {
            const double far =
                row * row / (expected_rows * expected_rows) + bin * bin / 32.0;
            if (const double score = (likeness(row, bin) - chance) / (1 + far);
                score > best) {
                std::tie(best, rows, bins) = std::tuple(score, row, bin);
            }
        }
    }
    for (const int way : { -1, 1 }) {
        while (way * rows < d_reach &&
               likeness(rows + way, bins) > likeness(rows, bins)) {
            rows += way;
        }
        while (way * bins < reach_in_bins &&
               likeness(rows, bins + way) > likeness(rows, bins)) {
            bins += way;
        }
    }
    const double peak = likeness(rows, bins);
    const double contrast = best > 0 ? 1 - chance / peak : 0;
    return { rows + (std::abs(rows) < d_reach ? vertex(likeness(rows - 1, bins), peak,
                                                       likeness(rows + 1, bins))
                                              : 0),
             bins + vertex(likeness(rows, bins - 1), peak, likeness(rows, bins + 1)),
             1e-3 + contrast * contrast };
}

void motion_tracker::remember(const displacement& moved)
{
    const auto first =
        (d_reach + 1 + std::lround(moved.rows)) * doppler_bins + std::lround(moved.bins);
    mix(d_sum, 1, span<const float>(d_picture).subspan(first, d_sum.size()), 1);
}

motion_tracker::readings motion_tracker::read(span<const view> antennas,
                                              const frame_format& format,
                                              const burst_motion& guess,
                                              const burst_motion* prior)
{
    const double hop = hop_symbols * d_symbol_samples;
    const double stretch = guess.delay_at(1) - guess.delay_at(0);
    readings found{ { stretch, hop / 4 }, { 0, hop / 2 } };
    const int last = format.symbols() - picture_symbols;
    for (int next = 0; next < last + hop_symbols; next += hop_symbols) {
        const int first = std::min(next, last);
        const double time =
            (first + (picture_symbols - 1) / 2.0) * d_symbol_samples + d_window_centre;
        burst_motion course = guess;
        if (prior == nullptr && next > 0) {
            const auto delay = found.delays.line_at(time, predicting_reach * hop);
            const auto frequency =
                found.frequencies.line_at(time, predicting_reach * hop);
            course = { 1,
                       { delay.at(0), delay.at(1) },
                       { frequency.at(0), frequency.at(1) } };
        }
        const burst_motion& along = prior != nullptr ? *prior : course;
        take_picture(antennas, format, first, along);
        displacement moved{ 0, 0, 0.5 };
        if (prior != nullptr || next > 0) {
            moved = compare(prior == nullptr && next <= 2 * hop_symbols ? 2 * d_reach + 1
                                                                        : 4);
        }
        if (prior == nullptr) {
            remember(moved);
        }
        found.delays.add(time, along.delay_at(time) + moved.rows / d_rows_per_sample,
                         moved.weight);
        found.frequencies.add(
            time, along.frequency_at(time) + moved.bins / doppler_bins / d_symbol_samples,
            moved.weight);
    }
    return found;
}

burst_motion motion_tracker::smooth(const readings& found, int symbols) const
{
    burst_motion motion{ hop_symbols * d_symbol_samples };
    const auto follow = [&](const track_points& points, std::vector<double>& values) {
        const double reach =
            points.best_reach(least_smoothing_reach * motion.step, 1.5 * motion.step);
        for (int knot = 0; knot <= symbols / hop_symbols + 1; ++knot) {
            values.push_back(points.line_at(1.0 * knot * motion.step, reach).value);
        }
    };
    follow(found.delays, motion.delays);
    follow(found.frequencies, motion.frequencies);
    return motion;
}

burst_motion motion_tracker::track(span<const view> antennas,
                                   const frame_format& format,
                                   const burst_motion& guess)
{
    if (format.symbols() < picture_symbols + 2 || antennas.empty()) {
        return guess;
    }
    const flush_subnormals guard;
    set_zero(d_sum);
    const burst_motion rough =
        smooth(read(antennas, format, guess, nullptr), format.symbols());
    // Now no picture is blurred by a wrong rate, and each meets the sum of them all.
    return matters(rough)
               ? smooth(read(antennas, format, guess, &rough), format.symbols())
               : rough;
}

bool motion_tracker::matters(const burst_motion& motion) const
{
    if (motion.is_still()) {
        return false;
    }
    const auto [earliest, latest] =
        std::minmax_element(motion.delays.begin(), motion.delays.end());
    const double turn = tolerated_turn / d_symbol_samples + d_settings.doppler / 4;
    return motion.step == 1 || *latest - *earliest > tolerated_samples ||
           std::any_of(motion.frequencies.begin(), motion.frequencies.end(),
                       [=](double frequency) { return std::abs(frequency) > turn; });
}

} // namespace gr::ddmcm::core
