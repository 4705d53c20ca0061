// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gr::ddmcm::core {

//! The shift of a line-of-sight ray over the largest Doppler: it arrives at 45 degrees.
inline constexpr double line_of_sight_shift = 0.707;

//! Delays and powers, which go with any Doppler.
struct standard_profile {
    std::string name;
    bool scalable; //!< delays are multiples of the RMS delay spread, not nanoseconds
    std::vector<double> delays;
    std::vector<double> powers_db;
    //! The power of a steady ray beside the first path's scattered power.
    std::optional<double> line_of_sight_db{};
};

//! TDL-A to TDL-E of 3GPP TR 38.901; EPA, EVA and ETU of TS 36.104, annex B.2.
const std::vector<standard_profile>& standard_profiles();

} // namespace gr::ddmcm::core
