// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/fading_channel.h"
#include "settings/settings_reader.h"

namespace gr::ddmcm::core {

inline constexpr double speed_of_light = 299792458; //!< m/s

//! The keys that describe a channel's statistics, set to the paper's channel.
settings channel_model_defaults();
channel_model read_channel_model(settings_reader& reader);

//! merge_settings(), in which a profile may bring its Doppler with it.
settings merge_channel_settings(settings defaults, const settings& overrides);

//! Those keys, and the ones that only a running channel has: noise and seed.
settings channel_defaults();
channel_settings read_channel_settings(settings_reader& reader);

//! The sample rate, which `key` needs because it is in physical units.
double sample_rate_for(settings_reader& reader, const std::string& key);

//! Whether a key other than the profile gives the Doppler.
bool has_doppler(const settings_reader& reader);
//! The Doppler in cycles per sample, whichever way the keys give it.
double read_doppler(settings_reader& reader);

//! Noise power over signal power: zero where no SNR is given.
double noise_ratio(std::optional<double> snr_db);

} // namespace gr::ddmcm::core
