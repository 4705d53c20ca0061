// SPDX-License-Identifier: GPL-3.0-or-later
// Seeded mutations of what comes from outside: headers, samples and settings.
#include "links.h"
#include "support/bits.h"

#include <boost/crc.hpp>

namespace gr::ddmcm::core {
namespace {

//! With a CRC that is right.
bit_vector random_header(split_mix& random, int field_bytes)
{
    bytes fields = random_bytes(random, field_bytes);
    boost::crc_ccitt_type crc;
    crc.process_bytes(fields.data(), fields.size());
    fields.push_back(crc.checksum() >> 8U);
    fields.push_back(crc.checksum());
    return unpack_bits(fields);
}

void spoil(std::vector<cf32>& samples, split_mix& random)
{
    constexpr float infinity = std::numeric_limits<float>::infinity();
    constexpr std::array<float, 8> extremes{ 0,      1e-42F, 1e-20F,   1,
                                             -1e10F, 3e38F,  infinity, NAN };
    const float extreme = extremes.at(random.below(length(extremes)));
    const auto first = samples.begin() + random.below(length(samples));
    const auto count =
        std::min<std::ptrdiff_t>(1 << random.below(13), samples.end() - first - 1);
    const std::vector<cf32> part(first, first + count);
    const auto change = [&](auto rule) {
        std::transform(part.begin(), part.end(), first, rule);
    };
    switch (random.below(6)) {
    case 0:
        change([&](cf32 /*sample*/) { return cf32(extreme, -extreme); });
        break;
    case 1:
        change([&](cf32 sample) { return sample * extreme; });
        break;
    case 2:
        change([&](cf32 sample) { return sample + extreme; });
        break;
    case 3:
        change([&](cf32 /*sample*/) {
            const std::uint64_t word = random.next();
            float parts[2];
            std::memcpy(parts, &word, sizeof word);
            return cf32(parts[0], parts[1]);
        });
        break;
    case 4:
        samples.erase(first, first + count);
        break;
    default:
        samples.insert(samples.begin() + random.below(length(samples)), part.begin(),
                       part.end());
    }
}

} // namespace

BOOST_AUTO_TEST_CASE(a_header_with_a_good_crc_is_refused_or_within_limits)
{
    struct format {
        int field_bytes;
        int most_symbols;
        double valid_share;
    };
    const packet_layout layout(make_link("radio"));
    split_mix random(1);
    // Of format 1: one version in 16, three rates in 4, and one reserved value in 4. Of
    // format 2: one version in 4, and one reserved value in 4.
    for (const format each :
         { format{ 5, 1700, 3.0 / 256 }, format{ 6, 6200, 1.0 / 16 } }) {
        int accepted = 0;
        for (int trial = 0; trial < cases(50000); ++trial) {
            bit_vector bits = random_header(random, each.field_bytes);
            if (const auto header = packet_header::from_bits(bits, 4)) {
                ++accepted;
                BOOST_TEST(header->payload_bytes > 0);
                BOOST_TEST(layout.burst_symbols(*header) < each.most_symbols);
                bits[random.below(length(bits))] ^= 1U;
                BOOST_TEST(!packet_header::from_bits(bits, 4));
            }
        }
        BOOST_TEST(1.0 * accepted / cases(50000) == each.valid_share,
                   boost::test_tools::tolerance(0.5));
    }
}

BOOST_AUTO_TEST_CASE(any_header_of_format_2_before_noise_costs_only_its_own_burst)
{
    const link_settings link = make_link("radio", { { "iterations", 4 } });
    burst_builder builder(link);
    split_mix random(1);
    for (int trial = 0; trial < cases(12); ++trial) {
        std::optional<packet_header> header;
        while (!header) {
            header = packet_header::from_bits(random_header(random, 6), 4);
        }
        header->payload_bytes = 1 + (header->payload_bytes >> random.below(10)) / 8;
        const auto burst =
            builder.build(*header, random_bytes(random, header->payload_bytes));
        std::vector<cf32> samples(burst.begin(), burst.end());
        const auto payload = span<cf32>(samples).subspan(
            packet_layout(link).header_format(header->kind())->symbols() *
            link.subcarriers());
        std::fill(payload.begin(), payload.end(), cf32());
        gaussian_noise(trial).add_to(payload, 0.2F);
        const bytes last = random_bytes(random, 8);
        send(link, last, 0, samples);
        BOOST_TEST((receive(link, samples, random) == std::vector<bytes>{ last }),
                   "trial " << trial);
    }
}

BOOST_AUTO_TEST_CASE(no_samples_give_a_wrong_packet_or_stop_the_next)
{
    for (int seed = 0; seed < cases(150); ++seed) {
        split_mix random(seed);
        const link_settings link =
            make_link("radio", { { "antennas", 1 + seed % 2 },
                                 { "code", pick(random, { "ldpc", "133,171" }) },
                                 { "peak_db", pick(random, { {}, 8 }) },
                                 { "modulation", pick(random, { "qpsk", "qam64" }) } });
        const bytes payload = random_bytes(random, 1 + random.below(100));
        const bytes last = random_bytes(random, 8);
        std::vector<cf32> samples(100);
        send(link, payload, random.below(300), samples);
        send(link, payload, 0, samples);
        for (int turns = 1 + random.below(4); turns > 0; --turns) {
            spoil(samples, random);
        }
        samples.resize(samples.size() + 1000);
        send(link, last, 0, samples);
        const auto payloads = receive(link, samples, random);
        const auto right = std::count(payloads.begin(), payloads.end(), payload);
        BOOST_TEST(std::count(payloads.begin(), payloads.end(), last) == 1,
                   "seed " << seed);
        BOOST_TEST(length(payloads) <= right + 1, "seed " << seed);
    }
}

BOOST_AUTO_TEST_CASE(any_setting_is_taken_or_refused_in_words)
{
    const std::vector<setting> values = {
        {},
        true,
        -1,
        0,
        1,
        2,
        3,
        17,
        512,
        2048,
        0.1,
        0.5,
        -1e-300,
        1e300,
        1LL << 62,
        std::nan(""),
        HUGE_VAL,
        "",
        "auto",
        "none",
        "1e999",
        "1,2,",
        "\xff",
        "tdl_a",
        "awgn",
        std::vector<double>{},
        std::vector<double>{ 0, 0 },
        std::vector<double>{ 511, 0.5 },
        std::vector<double>{ 1, NAN },
        std::vector<double>(10000, 1),
    };
    const settings all = preset_settings("radio");
    split_mix random(1);
    int refused = 0;
    for (int trial = 0; trial < cases(5000); ++trial) {
        settings given;
        for (int keys = 1 + random.below(3); keys > 0; --keys) {
            given[std::next(all.begin(), random.below(length(all)))->first] =
                pick(random, values);
        }
        try {
            make_link(trial % 2 == 0 ? "radio" : "paper", given);
        } catch (const std::invalid_argument& error) {
            ++refused;
            BOOST_TEST(std::strlen(error.what()) < 600, describe(given));
        }
    }
    BOOST_TEST((refused > 0 && refused < cases(5000)));
}

} // namespace gr::ddmcm::core
