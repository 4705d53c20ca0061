// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/packet_layout.h"

#include "packets/pilot_sequence.h"

#include <stdexcept>

namespace gr::ddmcm::core {
namespace {

constexpr int least_repeated_samples = 192;
constexpr int least_marker_samples = 128;
constexpr int least_header_cells = 160;

int signed_carrier(int bin, int subcarriers)
{
    return 2 * bin < subcarriers ? bin : bin - subcarriers;
}

} // namespace

void check_packet_link(const link_settings& link)
{
    link.require_multicarrier("the packet modem");
    const auto require = [](bool holds, const std::string& rule) {
        if (!holds) {
            throw std::invalid_argument(
                rule + " for the packet modem (framing 'codewords' has no such rule)");
        }
    };
    const auto& used = link.used_carriers;
    const auto even =
        std::count_if(used.begin(), used.end(), [](int bin) { return bin % 2 == 0; });
    require(link.subcarriers() >= 16 && link.subcarriers() % 4 == 0,
            "subcarriers must be 16 or more, and a multiple of 4,");
    require(even >= 4 && length(used) - even >= 4 &&
                4 * length(used) >= link.subcarriers(),
            "occupancy, dc_null and unused_carriers must leave a quarter of the "
            "carriers, with "
            "4 even and 4 odd ones,");
    require(2 * link.pulse.symbol_samples <= 3 * link.subcarriers(),
            "guard_samples must be at most half of subcarriers");
    require(link.pilot_period >= 2, "pilot_period must be 2 or more");
    require(link.csi != csi_kind::perfect, "csi must be 'pilots' or 'data_aided'");
    require(
        2 * link.pulse.channel.taps() <= link.subcarriers(),
        "subcarriers must be at least twice the taps of the delay profile, which has " +
            std::to_string(link.pulse.channel.taps()) + ",");
}

packet_layout::packet_layout(const link_settings& link)
    : d_subcarriers(link.subcarriers()), d_symbol_samples(link.pulse.symbol_samples),
      d_pilot_period(link.pilot_period), d_used_carriers(link.used_carriers),
      d_repeated_symbols(std::max(2, ceil_div(least_repeated_samples, d_subcarriers))),
      d_preamble_symbols(d_repeated_symbols +
                         std::max(2, ceil_div(least_marker_samples, d_subcarriers)))
{
    check_packet_link(link);
    for (int parity = 0; parity < 2; ++parity) {
        for (const int bin : d_used_carriers) {
            if (!is_pilot(d_preamble_symbols + parity, bin)) {
                d_data_carriers[parity].push_back(bin);
            }
        }
    }
    d_header_format = std::make_shared<frame_format>(make_format(
        d_preamble_symbols,
        d_preamble_symbols + symbols_for(d_preamble_symbols, least_header_cells),
        modulation::qpsk, { code_kind::c133_171, code_rate::half }, packet_header::bits));
}

bool packet_layout::is_pilot(int symbol, int bin) const
{
    const int stagger = (symbol - d_preamble_symbols) % 2 * (d_pilot_period / 2);
    return wrap(signed_carrier(bin, d_subcarriers) - 1 - stagger, d_pilot_period) == 0;
}

int packet_layout::symbols_for(int first, int cells) const
{
    int symbol = first;
    for (; cells > 0; ++symbol) {
        cells -= length(d_data_carriers[(symbol - d_preamble_symbols) % 2]);
    }
    return symbol - first;
}

std::vector<cf32> packet_layout::known_cells(int symbols) const
{
    const int n = d_subcarriers;
    std::vector<cf32> cells(symbols * n);
    pilot_sequence values(2);
    // Even carriers alone, with no phase jump between symbols, have period N / 2 samples.
    for (const int bin : d_used_carriers) {
        const cf64 value = bin % 2 == 0 ? M_SQRT2 * cf64(values.next()) : 0;
        for (int symbol = 0; symbol < d_repeated_symbols; ++symbol) {
            cells[symbol * n + bin] =
                value * phasor(1.0 * (bin * symbol * d_symbol_samples % n) / n);
        }
    }
    for (int symbol = d_repeated_symbols; symbol < symbols; ++symbol) {
        for (const int bin : d_used_carriers) {
            if (symbol < d_preamble_symbols || is_pilot(symbol, bin)) {
                cells[symbol * n + bin] = values.next();
            }
        }
    }
    return cells;
}

frame_format packet_layout::make_format(int first,
                                        int symbols,
                                        modulation points,
                                        convolutional_code code,
                                        int info_bits) const
{
    std::vector<int> cells;
    for (int symbol = first; symbol < symbols; ++symbol) {
        for (const int bin : d_data_carriers[(symbol - d_preamble_symbols) % 2]) {
            cells.push_back(symbol * d_subcarriers + bin);
        }
    }
    const int sent_bits = length(cells) * static_cast<int>(points);
    return { d_subcarriers, known_cells(symbols), std::move(cells), constellation(points),
             codeword_format(code, info_bits, random_interleaver(sent_bits)) };
}

int packet_layout::burst_symbols(const packet_header& header) const
{
    const int first = d_header_format->symbols();
    const int cells = ceil_div(header.code.coded_bits(header.payload_bits()),
                               static_cast<int>(header.points));
    return first + symbols_for(first, cells);
}

std::shared_ptr<const frame_format>
packet_layout::burst_format(const packet_header& header)
{
    const auto& format = d_formats.get(
        { header.payload_bytes, header.points, header.code.kind, header.code.rate }, [&] {
            return std::make_shared<frame_format>(
                make_format(d_header_format->symbols(), burst_symbols(header),
                            header.points, header.code, header.payload_bits()));
        });
    d_header_format->fill(header.to_bits(), format->known);
    return format;
}

} // namespace gr::ddmcm::core
