// SPDX-License-Identifier: GPL-3.0-or-later
#include "schemes/bank_layouts.h"

#include "waveform/bank_pulses.h"

namespace gr::ddmcm::core {
namespace {

int interval_of(const bank_settings& settings) { return settings.cells + settings.guard; }

//! The receiver waits for the middle of the echoes.
int receive_delay(const bank_settings& settings)
{
    return static_cast<int>(std::lround(settings.channel.mean_delay()));
}

std::vector<double> delayed(std::vector<double> pulse, int samples)
{
    pulse.insert(pulse.begin(), samples, 0);
    return pulse;
}

pulse_settings
same_at_both_ends(const bank_settings& settings, int period, std::vector<double> pulse)
{
    auto received = delayed(pulse, receive_delay(settings));
    return { pulse_kind::custom, period,           interval_of(settings), 0, 1,
             settings.channel,   std::move(pulse), std::move(received) };
}

//! With no carriers yet. The middle of the pulse is at t = N/2, before it is made `late`.
bank_branch branch_of(const bank_settings& settings,
                      int period,
                      const std::vector<double>& pulse,
                      int late = 0)
{
    const int overhang = (length(pulse) - settings.cells) / 2;
    return { design_waveform(same_at_both_ends(settings, period, delayed(pulse, late))),
             overhang - 0.5,
             overhang - 0.5 + receive_delay(settings),
             {} };
}

//! For carriers 1/N apart, complex or in pairs of a cosine and a sine.
std::vector<double> fourier_pulse(const bank_settings& settings)
{
    constexpr int symbols = 6;
    const int interval = interval_of(settings);
    return settings.is_localised
               ? orthogonalised_gaussian(settings.cells, interval, symbols * interval)
               : tapered_rectangle(settings.cells, 0);
}

std::vector<real_carrier> cosines(int cells)
{
    std::vector<real_carrier> carriers(cells);
    for (int cell = 0; cell < cells; ++cell) {
        carriers[cell] = { cell, cell, false };
    }
    return carriers;
}

/*!
 * A Wilson basis is orthogonal if its pulse is so on the lattice of N samples by 2/N
 * cycles per sample. That holds only with no guard. With one, the two halves of a symbol
 * are a DCT and a DST of N/2 samples, which must not overlap.
 */
std::vector<double> wilson_pulse(const bank_settings& settings)
{
    const int n = settings.cells;
    if (settings.guard > 0) {
        return tapered_rectangle(n / 2, settings.is_localised ? settings.guard / 4 : 0);
    }
    return settings.is_localised ? orthogonalised_gaussian(n / 2, n, 4 * n)
                                 : tapered_rectangle(n, 0);
}

} // namespace

pulse_settings dft_pulses(const bank_settings& settings)
{
    return same_at_both_ends(settings, settings.cells, fourier_pulse(settings));
}

// Every cosine is even about both ends of a symbol. So two symbols that overlapped there
// could not cancel, and the pulse has only the guard to fall in.
trigonometric_bank dct_bank(const bank_settings& settings)
{
    const int n = settings.cells;
    bank_branch branch =
        branch_of(settings, 2 * n,
                  tapered_rectangle(n, settings.is_localised ? settings.guard / 2 : 0));
    branch.carriers = cosines(n);
    return { n, { branch } };
}

trigonometric_bank dtt_bank(const bank_settings& settings)
{
    bank_branch branch = branch_of(settings, settings.cells, fourier_pulse(settings));
    for (int cell = 0; cell < settings.cells; ++cell) {
        branch.carriers.push_back({ cell, (cell + 1) / 2, cell % 2 == 1 });
    }
    return { settings.cells, { branch } };
}

trigonometric_bank offset_dtt_bank(const bank_settings& settings)
{
    const int n = settings.cells;
    const auto pulse = wilson_pulse(settings);
    const int pause = settings.guard / 2;
    bank_branch early = branch_of(settings, n, pulse);
    bank_branch late = branch_of(settings, n, pulse, n / 2 + pause);
    late.tx_zero += pause;
    late.rx_zero += pause;
    for (int cell = 0; cell < n; ++cell) {
        const int bin = (cell + 1) / 2;
        // At half the sample rate the early carrier, a cosine, would be zero.
        const bool is_late = (cell > 0 && cell % 2 == 0) || cell == n - 1;
        (is_late ? late : early)
            .carriers.push_back({ cell, bin, (bin % 2 == 1) != is_late });
    }
    return { n, { early, late } };
}

trigonometric_bank mandyam_bank(const bank_settings& settings)
{
    const int period = 2 * settings.cells;
    const double zero = settings.guard - 0.5;
    // The carriers are timed by the middle of the echoes, wherever the window starts.
    return { settings.cells,
             { { design_waveform({ pulse_kind::cp_ofdm, period, period + settings.guard,
                                   0, 1, settings.channel }),
                 zero, zero + receive_delay(settings), cosines(settings.cells) } } };
}

} // namespace gr::ddmcm::core
