// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ddmcm/settings.h>

namespace gr::ddmcm::core {

std::vector<std::string> preset_names();

//! Every key of a link. Throws if there is no such preset.
settings preset_settings(const std::string& name);

} // namespace gr::ddmcm::core
