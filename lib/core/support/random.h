// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::ddmcm::core {

/*!
 * Steele, Lea and Flood's SplitMix64. Unlike the standard distributions it gives the same
 * numbers everywhere, so it can define a waveform; and neighbouring seeds are unrelated.
 */
class split_mix
{
public:
    explicit split_mix(std::uint64_t seed) : d_state(seed) {}

    std::uint64_t next()
    {
        std::uint64_t z = d_state += 0x9E3779B97F4A7C15U;
        z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
        z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
        return z ^ (z >> 31U);
    }

    //! An integer in [0, bound).
    int below(int bound) { return static_cast<int>(((next() >> 32U) * bound) >> 32U); }

    //! A number in [0, 1).
    double uniform() { return static_cast<double>(next() >> 11U) * 0x1p-53; }

private:
    std::uint64_t d_state;
};

//! The seed of one of many independent streams that stem from `seed`.
inline std::uint64_t derive_seed(std::uint64_t seed, std::uint64_t stream)
{
    return split_mix(split_mix(seed).next() + stream).next();
}

} // namespace gr::ddmcm::core
