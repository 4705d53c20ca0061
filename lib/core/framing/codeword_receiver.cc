// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/codeword_receiver.h"

#include <numeric>
#include <stdexcept>

namespace gr::ddmcm::core {
namespace {

/*!
 * The least noise to assume. With less, one wrong decision looks certain, and the loop
 * locks onto it: the BER would rise with the SNR. The measured best is a tenth of the
 * squared distance from a point to its decision boundary: an SNR of 13 dB for QPSK, 20 dB
 * for 16-QAM. Decisions feed back only through the ICI in the band, so the floor need not
 * exceed that. The linear equalizer feeds nothing back.
 */
double least_noise(const constellation& points,
                   equalizer_kind kind,
                   const interference_model& interference,
                   int ici_radius)
{
    if (kind == equalizer_kind::linear) {
        return 0;
    }
    const auto powers = interference.profile(0);
    const double ici =
        2 * std::accumulate(powers.begin() + 1, powers.begin() + 1 + ici_radius, 0.0);
    return std::min(0.1 * points.unit() * points.unit(), ici);
}

} // namespace

codeword_receiver::codeword_receiver(const link_settings& link, double noise_ratio)
    : d_signal_power(link.signal_power()), d_ici_radius(link.ici_radius()),
      d_format(codeword_frame_format(link)),
      d_interference(interference_on(
          sampled_paths(link.channel), design_waveform(link.pulse), link.ici_radius())),
      d_equalizer(link.equalizer_for(link.points)), d_loop(link.ici_radius())
{
    if (link.genie != genie_kind::none || link.framing == framing_kind::mdlp) {
        throw std::invalid_argument("the bounds (equalizer 'plic' and 'pgic') and "
                                    "framing 'mdlp' run only in the simulator");
    }
    if (link.csi == csi_kind::data_aided) {
        d_estimator.emplace(design_waveform(link.pulse), link.pulse.channel,
                            link.ici_radius(), link.used_carriers);
    }
    set_noise_ratio(noise_ratio);
}

void codeword_receiver::set_noise_ratio(double noise_ratio)
{
    d_noise_power = static_cast<float>(noise_ratio * d_signal_power);
    d_covariance = d_interference.covariance(
        std::max<double>(d_noise_power, least_noise(d_format->points, d_equalizer.kind,
                                                    d_interference, d_ici_radius)));
}

void codeword_receiver::load(span<const cf32> received,
                             span<const cf32> bands,
                             span<const float> errors)
{
    d_loop.start(d_format, d_equalizer);
    d_iterations = 0;
    if (d_estimator) {
        d_estimator->start(*d_format, received, { d_noise_power, {} });
    }
    const int n = d_format->subcarriers;
    const int band_size = n * length(d_covariance);
    d_loop.load([&](int symbol, int /*lane*/) {
        return symbol_system{ received.subspan(symbol * n, n),
                              bands.subspan(symbol * band_size, band_size), d_covariance,
                              errors.empty() ? 0 : errors[symbol] };
    });
}

void codeword_receiver::iterate()
{
    if (d_estimator && d_iterations > 0) {
        d_estimator->listen(d_loop);
        d_estimator->refine({ d_iterations == 1 ? 12 : 4, 0.01F });
        d_estimator->inform(d_loop);
    }
    d_loop.iterate();
    ++d_iterations;
}

} // namespace gr::ddmcm::core
