// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

namespace gr::ddmcm::core {

struct standard_profile {
    std::string name;
    bool scalable; //!< delays are multiples of the RMS delay spread, not nanoseconds
    std::vector<double> delays;
    std::vector<double> powers_db;
};

//! TDL-A, -B and -C of 3GPP TR 38.901; EPA, EVA and ETU of TS 36.104, annex B.2.
const std::vector<standard_profile>& standard_profiles();

} // namespace gr::ddmcm::core
