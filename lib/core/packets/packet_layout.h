// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "equalization/frame_format.h"
#include "packets/packet_header.h"
#include "schemes/link_settings.h"
#include "support/recent_cache.h"

#include <memory>
#include <tuple>

namespace gr::ddmcm::core {

//! Throws, naming the setting, if bursts cannot be built or found on this link.
void check_packet_link(const link_settings& link);

/*!
 * Where everything is in a burst: repeated symbols and marker symbols, which are the
 * preamble, then header symbols and payload symbols, with staggered pilots among their
 * cells. docs/frame-format.md specifies it.
 */
class packet_layout
{
public:
    explicit packet_layout(const link_settings& link);

    int repeated_symbols() const { return d_repeated_symbols; }
    int preamble_symbols() const { return d_preamble_symbols; }

    //! The burst up to the header's end.
    const std::shared_ptr<const frame_format>& header_format() const
    {
        return d_header_format;
    }

    /*!
     * The whole burst, where the payload is the data and the header's cells are filled
     * in. The next call may change it.
     */
    std::shared_ptr<const frame_format> burst_format(const packet_header& header);

    int burst_symbols(const packet_header& header) const;

private:
    bool is_pilot(int symbol, int bin) const;
    //! The symbols, from `first` on, that it takes to hold so many data cells.
    int symbols_for(int first, int cells) const;
    std::vector<cf32> known_cells(int symbols) const;
    frame_format make_format(int first,
                             int symbols,
                             modulation points,
                             convolutional_code code,
                             int info_bits) const;

    int d_subcarriers;
    int d_symbol_samples;
    int d_pilot_period;
    std::vector<int> d_used_carriers;
    int d_repeated_symbols;
    int d_preamble_symbols;
    std::vector<int> d_data_carriers[2]; //!< in even and odd symbols after the preamble
    std::shared_ptr<const frame_format> d_header_format;
    recent_cache<std::tuple<int, modulation, code_kind, code_rate>,
                 std::shared_ptr<frame_format>>
        d_formats{ 4 };
};

} // namespace gr::ddmcm::core
