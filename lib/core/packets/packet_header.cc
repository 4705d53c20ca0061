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

constexpr int crc_bytes = 2;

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

//! The fields' bits, from the highest.
class field_word
{
public:
    explicit field_word(span<const std::uint8_t> bits = {})
        : d_bits(bits.begin(), bits.end())
    {
    }

    void put(int width, unsigned value)
    {
        while (width-- > 0) {
            d_bits.push_back(value >> static_cast<unsigned>(width) & 1U);
        }
    }
    unsigned take(int width)
    {
        unsigned value = 0;
        while (width-- > 0) {
            value = value << 1U | d_bits[d_taken++];
        }
        return value;
    }
    bit_vector with_crc()
    {
        const auto bytes = pack_bits(d_bits);
        put(8 * crc_bytes, checksum<boost::crc_ccitt_type>(bytes.data(), length(bytes)));
        return d_bits;
    }

private:
    bit_vector d_bits;
    int d_taken = 0;
};

// Both take any value in a field, even one that is not defined.

packet_header read_format_1(field_word word, int pilot_period)
{
    word.take(4);
    packet_header header{ static_cast<int>(word.take(12)), modulations[word.take(2)] };
    header.code = { codes[word.take(2)], rates[word.take(2) % rates.size()] };
    word.take(2);
    header.sequence = word.take(16);
    header.pilot_period = pilot_period;
    return header;
}

packet_header read_format_2(field_word word)
{
    word.take(2);
    packet_header header{ static_cast<int>(word.take(12)), modulations[word.take(2)] };
    header.code = { code_kind::ldpc, code_rates[word.take(4) % code_rates.size()] };
    header.pilot_period = static_cast<int>(word.take(6)) + 1;
    if (const unsigned peak = word.take(4); peak > 0) {
        header.peak_db = least_peak_db + (peak - 1) / 2.0;
    }
    word.take(2);
    header.sequence = word.take(16);
    return header;
}

} // namespace

double packet_header::efficiency() const
{
    return 1.0 * static_cast<int>(points) * code.numerator() / rate_denominator;
}

header_kind packet_header::kind() const
{
    return code.kind != code_kind::ldpc ? header_kind::format_1
           : efficiency() > 1.45        ? header_kind::brief
           : efficiency() > 0.85        ? header_kind::medium
                                        : header_kind::lengthy;
}

bit_vector packet_header::to_bits() const
{
    field_word word;
    if (kind() == header_kind::format_1) {
        word.put(4, 1);
        word.put(12, payload_bytes);
        word.put(2, place_of(modulations, points));
        word.put(2, place_of(codes, code.kind));
        word.put(2, place_of(rates, code.rate));
    } else {
        word.put(2, 2);
        word.put(12, payload_bytes);
        word.put(2, place_of(modulations, points));
        word.put(4, place_of(code_rates, code.rate));
        word.put(6, pilot_period - 1);
        word.put(4, peak_db ? 1 + std::lround(2 * (*peak_db - least_peak_db)) : 0);
    }
    word.put(2, 0); // reserved; in format 2, for a redundancy version
    word.put(16, sequence);
    return word.with_crc();
}

std::optional<packet_header> packet_header::from_bits(span<const std::uint8_t> bits,
                                                      int pilot_period)
{
    const bool is_format_1 = length(bits) == packet_header::bits(header_kind::format_1);
    Expects(is_format_1 || length(bits) == packet_header::bits(header_kind::brief));
    const packet_header header = is_format_1
                                     ? read_format_1(field_word(bits), pilot_period)
                                     : read_format_2(field_word(bits));
    // Writing it again checks the CRC, the version and the reserved values at once.
    const bit_vector expected = header.to_bits();
    if (header.payload_bytes == 0 || header.pilot_period < 2 ||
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
