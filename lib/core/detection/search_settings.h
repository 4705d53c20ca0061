// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::ddmcm::core {

enum class search_kind { none, t_algorithm, m_algorithm, sphere, fano, dfe, viterbi };

struct search_settings {
    search_kind kind = search_kind::none;
    int survivors = 0;  //!< the most paths that the M- and T-algorithms keep
    int work_limit = 0; //!< multiply-accumulates of a search, for each used carrier
};

//! What detecting some symbols took.
struct detection_counts {
    std::int64_t symbols = 0;
    std::int64_t operations = 0;   //!< real multiply-accumulates, preprocessing included
    std::int64_t limit_events = 0; //!< symbols whose search the work limit cut short
    std::int64_t invalid = 0;      //!< symbols with a NaN or an infinity
};

} // namespace gr::ddmcm::core
