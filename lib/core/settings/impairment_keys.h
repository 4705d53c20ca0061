// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/interference_source.h"
#include "channel/moving_source.h"
#include "settings/settings_reader.h"

namespace gr::ddmcm::core {

//! The keys of interferers and impulses, all unset.
settings interference_defaults();
interference_settings read_interference(settings_reader& reader);

//! The keys of motion and carrier drift, all unset.
settings motion_defaults();
motion_settings read_motion(settings_reader& reader);

} // namespace gr::ddmcm::core
