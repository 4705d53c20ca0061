// SPDX-License-Identifier: GPL-3.0-or-later
#include "settings/presets.h"

#include "settings/channel_keys.h"

namespace gr::ddmcm::core {
namespace {

settings paper()
{
    settings values = {
        { "subcarriers", 64 },
        { "guard_samples", 0 },
        { "occupancy", 1.0 },
        { "dc_null", false },
        { "unused_carriers", {} },
        { "pulse", "toms" },
        { "tx_pulse", {} },
        { "rx_pulse", {} },
        { "design_snr_db", 8.0 },
        { "ici_radius", 2 },
        { "modulation", "qpsk" },
        { "code", "5,7" },
        { "code_rate", "1/2" },
        { "data_symbols", 40 },
        { "interleaver_spread", "auto" },
        { "pilot_period", 2 },
        { "csi", "pilots" },
        { "estimator_pilots", 8 },
        { "equalizer", "imle" },
        { "llr_scale", "auto" },
        { "iterations", 8 },
    };
    values.merge(channel_model_defaults());
    return values;
}

std::vector<std::pair<std::string, settings>> presets()
{
    return { { "paper", paper() } };
}

} // namespace

std::vector<std::string> preset_names()
{
    std::vector<std::string> names;
    for (const auto& preset : presets()) {
        names.push_back(preset.first);
    }
    return names;
}

settings preset_settings(const std::string& name)
{
    return settings_reader(settings{ { "preset", name } }).choice("preset", presets());
}

} // namespace gr::ddmcm::core
