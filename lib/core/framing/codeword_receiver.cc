// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/codeword_receiver.h"

namespace gr::ddmcm::core {

codeword_receiver::codeword_receiver(const link_settings& link, double noise_ratio)
    : d_signal_power(link.signal_power()), d_format(codeword_frame_format(link)),
      d_interference(design_waveform(link.pulse), link.pulse.channel, link.ici_radius()),
      d_loop(link.equalizer_for(link.points), link.ici_radius())
{
    set_noise_ratio(noise_ratio);
}

void codeword_receiver::set_noise_ratio(double noise_ratio)
{
    d_covariance = d_interference.covariance(noise_ratio * d_signal_power);
}

void codeword_receiver::load(span<const cf32> received,
                             span<const cf32> bands,
                             span<const float> errors)
{
    d_loop.start(d_format);
    band_system& system = d_loop.system();
    const int n = system.subcarriers;
    const int band_size = n * system.diagonals();
    for (int column = 0; column < length(d_loop.data_symbols()); ++column) {
        const int symbol = d_loop.data_symbols()[column];
        system.observed.set_column(column, received.subspan(symbol * n, n).data());
        system.band.set_column(column,
                               bands.subspan(symbol * band_size, band_size).data());
        system.set_noise(column, d_covariance, errors.empty() ? 0 : errors[symbol]);
    }
}

} // namespace gr::ddmcm::core
