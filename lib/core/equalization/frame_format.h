// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/codeword_format.h"
#include "coding/constellation.h"

#include <optional>

namespace gr::ddmcm::core {

/*!
 * One codeword on a grid of multicarrier symbols. Cell i·N + k is subcarrier k of symbol
 * i. A cell holds data, or a value that the receiver knows: a pilot, or zero.
 */
struct frame_format {
    int subcarriers;
    std::vector<cf32> known;     //!< every cell; zero where there is data
    std::vector<int> data_cells; //!< in the order that they are filled, symbol by symbol
    constellation points;
    codeword_format codeword;
    std::optional<double>
        peak_db{}; //!< to which its samples were limited, if that is known

    int symbols() const { return length(known) / subcarriers; }

    //! Encodes and maps `info` into the data cells of `cells`.
    void fill(span<const std::uint8_t> info, span<cf32> cells) const
    {
        Expects(cells.size() >= known.size());
        std::vector<std::uint8_t> sent(codeword.sent_bits());
        codeword.encode(info, sent);
        const std::uint8_t* bits = sent.data();
        cf32* out = cells.data();
        for (const int cell : data_cells) {
            out[cell] = points.map(bits);
            bits += points.bits();
        }
    }
};

} // namespace gr::ddmcm::core
