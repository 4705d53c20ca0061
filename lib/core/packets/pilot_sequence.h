// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/random.h"
#include "support/types.h"

namespace gr::ddmcm::core {

//! Known QPSK values of unit energy: the top two bits of each number set the two signs.
class pilot_sequence
{
public:
    explicit pilot_sequence(std::uint64_t seed) : d_random(seed) {}

    cf32 next()
    {
        constexpr auto level = static_cast<float>(M_SQRT1_2);
        const std::uint64_t word = d_random.next();
        return { (word >> 63U) != 0 ? -level : level,
                 (word >> 62U & 1U) != 0 ? -level : level };
    }

private:
    split_mix d_random;
};

} // namespace gr::ddmcm::core
