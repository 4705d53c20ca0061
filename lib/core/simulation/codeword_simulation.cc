// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/codeword_simulation.h"

namespace gr::ddmcm::core {

codeword_simulation::codeword_simulation(const link_settings& link,
                                         const channel_model& channel,
                                         double noise_ratio)
    : d_link(link), d_wave(design_waveform(link.pulse)),
      d_format(codeword_frame_format(link)), d_modulator(d_wave, d_wave.tx_pulse),
      d_demodulator(d_wave, d_wave.rx_pulse),
      d_channel({ channel, noise_ratio, link.signal_power() }),
      d_receiver(link, noise_ratio),
      d_neighbours(
          ceil_div(d_wave.tail_samples() + d_channel.taps() - 1, d_wave.symbol_samples)),
      d_cells((d_format->symbols() + 2 * d_neighbours) * link.subcarriers()),
      d_received(d_format->known.size()), d_bands(d_format->symbols() * link.band_size()),
      d_errors(d_format->symbols())
{
    const int frame_samples = d_format->symbols() * d_wave.symbol_samples;
    d_trial.sent.resize(d_format->codeword.info_bits());
    d_trial.decoded.resize(d_trial.sent.size());
    d_trial.samples.resize(frame_samples + d_wave.tail_samples() + d_channel.delay());
    d_trial.samples_sent = frame_samples;
    if (link.csi == csi_kind::perfect) {
        d_true_band.emplace(
            d_wave,
            tap_grid{ -d_channel.delay(), d_channel.taps(), d_wave.symbol_samples },
            link.ici_radius());
        d_trial.taps.resize(d_trial.samples.size() * d_channel.taps());
    } else {
        d_estimator.emplace(
            make_pilot_estimator(link, noise_ratio, link.channel.doppler));
    }
}

void codeword_simulation::transmit(std::uint64_t seed)
{
    const int n = d_link.subcarriers();
    split_mix random(derive_seed(seed, data_stream));
    draw_bits(random, d_trial.sent);
    std::vector<std::uint8_t> bits(d_format->points.bits());
    for (int i = 0; i < 2 * d_neighbours; ++i) {
        const int symbol = i < d_neighbours ? i : i + d_format->symbols();
        for (const int carrier : d_link.used_carriers) {
            draw_bits(random, bits);
            d_cells[symbol * n + carrier] = d_format->points.map(bits.data());
        }
    }
    const auto frame = span<cf32>(d_cells).subspan(d_neighbours * n);
    std::copy(d_format->known.begin(), d_format->known.end(), frame.data());
    d_format->fill(d_trial.sent, frame);
    d_samples.assign(length(d_cells) / n * d_wave.symbol_samples + d_wave.tail_samples(),
                     cf32());
    d_modulator.synthesize(d_cells, d_samples);

    const span<const cf32> samples(d_samples);
    std::vector<cf32> lead_in(d_neighbours * d_wave.symbol_samples);
    d_channel.restart(derive_seed(seed, channel_stream));
    d_channel.process(samples.first(lead_in.size()), lead_in);
    d_channel.process(samples.subspan(lead_in.size(), d_trial.samples.size()),
                      d_trial.samples, d_trial.taps);
}

void codeword_simulation::find_bands()
{
    if (d_estimator) {
        d_estimator->estimate(d_received, d_bands, d_errors);
        return;
    }
    const int size = d_link.band_size();
    for (int symbol = 0; symbol < d_format->symbols(); ++symbol) {
        d_true_band->compute(
            span<const cf32>(d_trial.taps)
                .subspan((d_channel.delay() + symbol * d_wave.symbol_samples) *
                         d_channel.taps()),
            span<cf32>(d_bands).subspan(symbol * size, size));
    }
}

const trial& codeword_simulation::run(std::uint64_t seed)
{
    transmit(seed);
    d_demodulator.analyze(span<const cf32>(d_trial.samples).subspan(d_channel.delay()),
                          d_received);
    find_bands();
    d_receiver.load(d_received, d_bands, d_errors);
    d_trial.errors_by_iteration.clear();
    for (int iteration = 0; iteration < d_link.iterations; ++iteration) {
        d_receiver.iterate();
        d_receiver.loop().decisions(d_trial.decoded);
        d_trial.errors_by_iteration.push_back(d_trial.bit_errors());
    }
    return d_trial;
}

} // namespace gr::ddmcm::core
