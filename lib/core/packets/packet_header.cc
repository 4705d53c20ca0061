// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/packet_header.h"

#include "support/bits.h"
#include "support/random.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <array>

namespace gr::ddmcm::core {
namespace {

constexpr unsigned format_version = 1;
constexpr int field_bytes = 5;

// A field's value is the place in its list.
constexpr std::array modulations = { modulation::bpsk, modulation::qpsk,
                                     modulation::qam16, modulation::qam64 };
constexpr std::array codes = { code_kind::c133_171, code_kind::c5_7, code_kind::c15_17,
                               code_kind::none };
constexpr std::array rates = { code_rate::half, code_rate::two_thirds,
                               code_rate::three_quarters };

template <typename List, typename T>
unsigned place_of(const List& list, T value)
{
    return std::find(list.begin(), list.end(), value) - list.begin();
}

template <typename Crc>
auto checksum(const std::uint8_t* bytes, int count)
{
    Crc crc;
    crc.process_bytes(bytes, count);
    return crc.checksum();
}

void scramble(std::vector<std::uint8_t>& bytes, std::uint16_t sequence)
{
    split_mix random(0x10000U + sequence);
    for (auto& byte : bytes) {
        byte ^= random.next() >> 56U;
    }
}

} // namespace

bit_vector packet_header::to_bits() const
{
    std::vector<std::uint8_t> bytes(bits / 8);
    boost::endian::store_big_u16(bytes.data(), format_version << 12U | payload_bytes);
    bytes[2] = place_of(modulations, points) << 6U | place_of(codes, code.kind) << 4U |
               place_of(rates, code.rate) << 2U;
    boost::endian::store_big_u16(&bytes[3], sequence);
    boost::endian::store_big_u16(
        &bytes[field_bytes], checksum<boost::crc_ccitt_type>(bytes.data(), field_bytes));
    return unpack_bits(bytes);
}

std::optional<packet_header> packet_header::from_bits(span<const std::uint8_t> bits)
{
    Expects(length(bits) == packet_header::bits);
    const auto bytes = pack_bits(bits);
    const packet_header header{
        boost::endian::load_big_u16(bytes.data()) & max_payload_bytes,
        modulations[bytes[2] >> 6U],
        { codes[bytes[2] >> 4U & 3U], rates[(bytes[2] >> 2U & 3U) % rates.size()] },
        boost::endian::load_big_u16(&bytes[3]),
    };
    // Writing it again checks the CRC, the version and the reserved values at once.
    const bit_vector expected = header.to_bits();
    if (header.payload_bytes == 0 ||
        !std::equal(expected.begin(), expected.end(), bits.begin())) {
        return std::nullopt;
    }
    return header;
}

bit_vector packet_header::seal(span<const std::uint8_t> payload) const
{
    Expects(length(payload) == payload_bytes);
    std::vector<std::uint8_t> bytes(payload_bits() / 8);
    std::copy_n(payload.data(), payload_bytes, bytes.begin());
    boost::endian::store_big_u32(
        &bytes[payload_bytes],
        checksum<boost::crc_32_type>(payload.data(), payload_bytes));
    scramble(bytes, sequence);
    return unpack_bits(bytes);
}

std::optional<std::vector<std::uint8_t>>
packet_header::unseal(span<const std::uint8_t> bits) const
{
    Expects(length(bits) == payload_bits());
    auto bytes = pack_bits(bits);
    scramble(bytes, sequence);
    if (boost::endian::load_big_u32(&bytes[payload_bytes]) !=
        checksum<boost::crc_32_type>(bytes.data(), payload_bytes)) {
        return std::nullopt;
    }
    bytes.resize(payload_bytes);
    return bytes;
}

} // namespace gr::ddmcm::core
