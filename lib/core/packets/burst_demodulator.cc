// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/burst_demodulator.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {
namespace {

std::vector<float> without_trailing_zeros(std::vector<float> pulse)
{
    while (pulse.back() == 0) {
        pulse.pop_back();
    }
    return pulse;
}

} // namespace

signal_level standardise(span<cf32> samples, double power)
{
    cf32* const first = samples.data();
    cf32* const last = first + samples.size();
    const auto [total, energy, peak] = sum_up(samples);
    const cf64 mean = total / static_cast<double>(samples.size());
    const double found = energy / length(samples) - power_of(mean);
    const double scale = found > 1e-13 * power_of(mean) ? std::sqrt(power / found) : 0;
    std::transform(first, last, first,
                   [=](cf64 sample) { return cf32((sample - mean) * scale); });
    return { mean, found };
}

burst_demodulator::burst_demodulator(const link_settings& link)
    : burst_demodulator(link, design_waveform(link.pulse))
{
}

burst_demodulator::burst_demodulator(const link_settings& link, const waveform& wave)
    : d_subcarriers(wave.subcarriers), d_symbol_samples(wave.symbol_samples),
      d_window_end(length(without_trailing_zeros(wave.rx_pulse))),
      d_signal_power(link.signal_power()),
      d_bank(wave, without_trailing_zeros(wave.rx_pulse)), d_tone(d_window_end)
{
}

void burst_demodulator::run(span<cf32> samples,
                            const burst_position& position,
                            int antenna)
{
    if (!position.preamble.empty()) {
        const signal_level& usual = position.preamble[antenna].level;
        const double most = 1e4 * usual.power;
        if (std::sqrt(2 * sum_up(samples).peak) + std::abs(usual.mean) >
            std::sqrt(most)) {
            std::replace_if(
                samples.data(), samples.data() + samples.size(),
                [&](cf64 sample) { return power_of(sample - usual.mean) > most; },
                cf32(usual.mean));
        }
    }
    const double frequency = position.frequency;
    d_power = standardise(samples, d_signal_power).power;
    shift_frequency(samples, -frequency);
    const int n = d_subcarriers;
    const int symbols = (length(samples) - d_window_end) / d_symbol_samples + 1;
    d_cells.resize(symbols * n);
    d_bank.analyze(samples, d_cells);

    std::fill(d_tone.begin(), d_tone.end(), cf32(1));
    shift_frequency(d_tone, -frequency);
    d_dc_shape.resize(symbols * n);
    d_bank.analyze(d_tone, span<cf32>(d_dc_shape).first(n));
    const cf64 turn = phasor(-frequency * d_symbol_samples);
    cf64 rotation = turn;
    for (int symbol = 1; symbol < symbols; ++symbol, rotation *= turn) {
        volk_32fc_s32fc_multiply_32fc(&d_dc_shape[symbol * n], d_dc_shape.data(),
                                      cf32(rotation), n);
    }
}

} // namespace gr::ddmcm::core
