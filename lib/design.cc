// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/design.h>

#include "framing/link_settings.h"
#include "settings/channel_keys.h"
#include "waveform/interference.h"

namespace gr::ddmcm {

pulse_figures design(const config& cfg, std::optional<double> snr_db)
{
    const auto& pulse = cfg.link().pulse;
    const double noise_power = snr_db ? core::noise_ratio(snr_db) : pulse.noise_power;
    const core::interference_model model(core::design_waveform(pulse), pulse.channel,
                                         pulse.ici_radius);
    constexpr double rounding_error = 1e-15;
    pulse_figures figures{ core::to_db(model.sinr(noise_power)),
                           core::to_db(model.sinr(rounding_error)),
                           {} };
    for (int symbols = -model.symbol_reach(); symbols <= model.symbol_reach();
         ++symbols) {
        figures.interference.push_back(model.profile(symbols));
    }
    return figures;
}

std::vector<double> tap_powers(const config& cfg)
{
    return cfg.link().pulse.channel.tap_powers;
}

} // namespace gr::ddmcm
