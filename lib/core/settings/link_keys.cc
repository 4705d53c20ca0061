// SPDX-License-Identifier: GPL-3.0-or-later
#include "settings/link_keys.h"

#include "framing/codeword_frame.h"
#include "framing/packet_layout.h"
#include "settings/channel_keys.h"
#include "settings/coding_names.h"
#include "settings/detector_keys.h"
#include "simulation/mdlp_block.h"

namespace gr::ddmcm::core {
namespace {

constexpr int max_subcarriers = 2048;
constexpr int max_pulse_samples = 8192;
constexpr int max_frame_cells = 1 << 21;

int read_ici_radius(settings_reader& reader, int subcarriers, double doppler)
{
    const int most = std::min(max_ici_radius, (subcarriers - 1) / 4);
    const int papers_rule = static_cast<int>(std::ceil(doppler * subcarriers + 1));
    return reader.integer_or_auto("ici_radius", 0, most, std::min(papers_rule, most));
}

std::vector<double> read_own_pulse(settings_reader& reader, const std::string& key)
{
    auto pulse = reader.list(key, -1e15, 1e15, max_pulse_samples);
    if (reader.has(key) && std::none_of(pulse.begin(), pulse.end(),
                                        [](double x) { return std::abs(x) > 1e-15; })) {
        refuse(key, "must hold some energy");
    }
    return pulse;
}

//! Whether any tap carries any of one pulse into the other.
bool pulses_meet(const pulse_settings& pulse)
{
    for (int tap = 0; tap < pulse.channel.taps(); ++tap) {
        for (int n = tap;
             n < std::min(length(pulse.rx_pulse), length(pulse.tx_pulse) + tap); ++n) {
            if (pulse.channel.tap_powers[tap] * pulse.rx_pulse[n] *
                    pulse.tx_pulse[n - tap] !=
                0) {
                return true;
            }
        }
    }
    return false;
}

pulse_settings read_pulse(settings_reader& reader, const channel_statistics& channel)
{
    const int n = reader.integer("subcarriers", 2, max_subcarriers);
    pulse_settings pulse{
        reader.choice<pulse_kind>("pulse", { { "toms", pulse_kind::toms },
                                             { "joms", pulse_kind::joms },
                                             { "roms", pulse_kind::roms },
                                             { "cp_ofdm", pulse_kind::cp_ofdm },
                                             { "gaussian", pulse_kind::gaussian },
                                             { "orthogonal", pulse_kind::orthogonal },
                                             { "biorthogonal", pulse_kind::biorthogonal },
                                             { "custom", pulse_kind::custom } }),
        n,
        n + reader.integer("guard_samples", 0, n),
        read_ici_radius(reader, n, channel.doppler),
        from_db(-reader.number("design_snr_db", -10, 40)),
        channel,
        read_own_pulse(reader, "tx_pulse"),
        read_own_pulse(reader, "rx_pulse"),
    };
    const bool has_own = reader.has("tx_pulse") || reader.has("rx_pulse");
    if (has_own && pulse.kind != pulse_kind::custom) {
        refuse("tx_pulse and rx_pulse", "go with pulse 'custom' only");
    }
    if (!has_own && pulse.kind == pulse_kind::custom) {
        refuse("pulse 'custom'", "needs tx_pulse, rx_pulse or both");
    }
    if (reader.has("tx_pulse") && reader.has("rx_pulse") && !pulses_meet(pulse)) {
        refuse("tx_pulse and rx_pulse",
               "must overlap: both start at the symbol's first sample");
    }
    return pulse;
}

std::vector<int> read_used_carriers(settings_reader& reader, int n)
{
    const double edge = reader.number("occupancy", 0, 1) * n / 2 + 1e-9;
    const int lowest = -(n / 2);
    std::vector<bool> unused(n);
    unused[0] = reader.flag("dc_null");
    for (const double carrier : reader.list("unused_carriers", lowest, n - 1, n)) {
        if (carrier != std::floor(carrier)) {
            refuse("unused_carriers", "must hold whole numbers, not " + show(carrier));
        }
        unused[wrap(static_cast<int>(carrier), n)] = true;
    }
    std::vector<int> used;
    for (int carrier = lowest; carrier < lowest + n; ++carrier) {
        if (std::abs(carrier) <= edge && !unused[wrap(carrier, n)]) {
            used.push_back(wrap(carrier, n));
        }
    }
    if (used.empty()) {
        refuse("occupancy, dc_null and unused_carriers", "must leave a carrier in use");
    }
    return used;
}

void read_frame(settings_reader& reader, link_settings& link)
{
    link.pilot_period = reader.integer("pilot_period", 0, 64);
    if (link.pilot_period == 1) {
        refuse("pilot_period",
               "must be 0 (no pilots) or from 2 to 64: 1 leaves no room for data");
    }
    link.data_symbols = reader.integer(
        "data_symbols", 1, std::min(4096, max_frame_cells / link.subcarriers()));
    int spread = std::max(link.data_symbols / 4, 1);
    while (link.data_symbols % spread != 0) {
        --spread;
    }
    link.interleaver_spread =
        reader.integer_or_auto("interleaver_spread", 1, link.data_symbols, spread);
    if (link.data_symbols % link.interleaver_spread != 0) {
        refuse("interleaver_spread", "must be 'auto' or divide data_symbols, which is " +
                                         show(link.data_symbols));
    }
    if (codeword_frame(link).info_bits < 1) {
        refuse("data_symbols",
               "must be larger: the frame has no room for the code's tail");
    }
}

void read_packets(settings_reader& reader, link_settings& link)
{
    link.framing =
        reader.choice<framing_kind>("framing", { { "packets", framing_kind::packets },
                                                 { "codewords", framing_kind::codewords },
                                                 { "mdlp", framing_kind::mdlp } });
    link.packet_bytes = reader.integer("packet_bytes", 1, max_payload_bytes);
    link.amplitude = reader.number("amplitude", 1e-6, 1);
    link.padding = reader.integer("padding", 0, 1 << 20);
}

void read_receiver(settings_reader& reader, link_settings& link)
{
    link.csi = reader.choice<csi_kind>("csi", { { "perfect", csi_kind::perfect },
                                                { "pilots", csi_kind::pilots },
                                                { "data_aided", csi_kind::data_aided } });
    link.estimator_pilots = reader.integer("estimator_pilots", 2, 64);
    link.has_perfect_sync =
        reader.choice<bool>("sync", { { "acquire", false }, { "perfect", true } });
    std::tie(link.equalizer, link.genie) =
        reader.choice<std::pair<equalizer_kind, genie_kind>>(
            "equalizer", { { "imle", { equalizer_kind::imle, genie_kind::none } },
                           { "imse", { equalizer_kind::imse, genie_kind::none } },
                           { "linear", { equalizer_kind::linear, genie_kind::none } },
                           { "plic", { equalizer_kind::imle, genie_kind::local } },
                           { "pgic", { equalizer_kind::imle, genie_kind::global } } });
    if (link.genie != genie_kind::none &&
        (link.csi != csi_kind::perfect || link.framing != framing_kind::codewords)) {
        refuse("equalizer 'plic' or 'pgic'", "is a bound for a known channel: it needs "
                                             "csi 'perfect' and framing 'codewords'");
    }
    if (!reader.is("llr_scale", "auto")) {
        link.llr_scale = reader.number("llr_scale", 0.01, 1);
    }
    link.iterations = reader.integer("iterations", 1, 100);
    link.antennas = reader.integer("antennas", 1, max_antennas);
    if (link.antennas > 1 &&
        (link.genie != genie_kind::none || link.framing == framing_kind::mdlp)) {
        refuse("antennas",
               "must be 1 for equalizer 'plic' or 'pgic', and for framing 'mdlp'");
    }
}

} // namespace

settings merge_link_settings(settings defaults, const settings& overrides)
{
    const settings_reader given(overrides);
    if (given.has("tx_pulse") || given.has("rx_pulse")) {
        defaults["pulse"] = "custom";
    } else if (given.has("pulse") && !given.is("pulse", "custom")) {
        defaults["tx_pulse"] = defaults["rx_pulse"] = {};
    }
    return merge_settings(std::move(defaults), overrides);
}

link_settings read_link_settings(settings_reader& reader)
{
    const channel_model channel = read_channel_model(reader);
    link_settings link{ channel, read_pulse(reader, channel.statistics()) };
    link.used_carriers = read_used_carriers(reader, link.subcarriers());
    link.points = reader.choice("modulation", modulation_names());
    link.code = { reader.choice("code", code_names()),
                  reader.choice("code_rate", rate_names()) };
    if (link.code.kind == code_kind::none && link.code.rate != code_rate::half) {
        refuse("code_rate", "punctures a code, so it cannot be set with code 'none'");
    }
    read_frame(reader, link);
    read_packets(reader, link);
    read_receiver(reader, link);
    link.search = read_search(reader, link);
    if (link.framing == framing_kind::packets) {
        check_packet_link(link);
    } else if (link.framing == framing_kind::mdlp) {
        std::ignore = mdlp_block(link);
    } else if (link.csi != csi_kind::perfect) {
        check_estimator_size(link, link.channel.doppler);
    }
    return link;
}

} // namespace gr::ddmcm::core
