// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

#include <boost/endian/conversion.hpp>

namespace gr::ddmcm::core {

//! A product with this moves bits between one byte and the low places of eight.
inline constexpr std::uint64_t bit_spreader = 0x8040201008040201U;

//! One bit in each byte, the highest bit first.
inline std::vector<std::uint8_t> unpack_bits(span<const std::uint8_t> bytes)
{
    std::vector<std::uint8_t> bits(8 * bytes.size());
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        boost::endian::store_little_u64(&bits[8 * i], (bytes[i] * bit_spreader) >> 7U &
                                                          0x0101010101010101U);
    }
    return bits;
}

inline std::vector<std::uint8_t> pack_bits(span<const std::uint8_t> bits)
{
    std::vector<std::uint8_t> bytes(bits.size() / 8);
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        bytes[i] = (boost::endian::load_little_u64(&bits[8 * i]) * bit_spreader) >> 56U;
    }
    return bytes;
}

} // namespace gr::ddmcm::core
