// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/constellation.h"
#include "coding/convolutional_code.h"

#include <optional>

namespace gr::ddmcm::core {

inline constexpr int max_payload_bytes = 4095;

using bit_vector = std::vector<std::uint8_t>;

//! docs/frame-format.md specifies the bits of the header and of the payload.
struct packet_header {
    static constexpr int bits = 56;

    int payload_bytes;
    modulation points;
    convolutional_code code;
    std::uint16_t sequence;

    bit_vector to_bits() const;
    //! Nothing if the CRC fails, or if a field holds what this version does not define.
    static std::optional<packet_header> from_bits(span<const std::uint8_t> bits);

    //! With the CRC.
    int payload_bits() const { return 8 * (payload_bytes + 4); }
    //! Appends the CRC and scrambles.
    bit_vector seal(span<const std::uint8_t> payload) const;
    //! The payload, or nothing if its CRC fails.
    std::optional<std::vector<std::uint8_t>> unseal(span<const std::uint8_t> bits) const;
};

} // namespace gr::ddmcm::core
