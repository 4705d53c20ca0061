// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/standard_channels.h"
#include "settings/settings_reader.h"

namespace gr::ddmcm::core {

//! Every word that the key `profile` takes.
std::vector<std::string> profile_names();

//! The paths of the profile that the key names, with delays in samples.
std::vector<path> read_named_profile(settings_reader& reader);
//! Refuses the keys that cannot go with the profile, or with none.
void check_profile_keys(const settings_reader& reader);

//! The named profile if it has a Doppler of its own, or else null.
const standard_channel* standard_channel_of(const settings_reader& reader);

/*!
 * `values`, ready to be merged with `overrides`. A change to a profile that has its own
 * Doppler unsets the earlier Doppler, and a change from it to other delays keeps its own.
 */
settings with_profile_doppler(settings values, const settings& overrides);

} // namespace gr::ddmcm::core
