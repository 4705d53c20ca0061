// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/constellation.h"
#include "coding/convolutional_code.h"

#include <algorithm>
#include <string>

namespace gr::ddmcm::core {

template <typename T>
using names = std::vector<std::pair<std::string, T>>;

template <typename T>
std::string name_of(T value, const names<T>& all)
{
    return std::find_if(all.begin(), all.end(),
                        [&](auto& entry) { return entry.second == value; })
        ->first;
}

inline names<modulation> modulation_names()
{
    return { { "bpsk", modulation::bpsk },
             { "qpsk", modulation::qpsk },
             { "qam16", modulation::qam16 },
             { "qam64", modulation::qam64 } };
}

inline names<code_kind> code_names()
{
    return { { "5,7", code_kind::c5_7 },
             { "15,17", code_kind::c15_17 },
             { "133,171", code_kind::c133_171 },
             { "none", code_kind::none } };
}

inline names<code_rate> rate_names()
{
    return { { "1/2", code_rate::half },
             { "2/3", code_rate::two_thirds },
             { "3/4", code_rate::three_quarters } };
}

} // namespace gr::ddmcm::core
