// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

namespace gr::ddmcm::core {

//! Feed-forward codes of rate 1/2, named by their octal generators.
enum class code_kind { none, c5_7, c15_17, c133_171 };

//! The value is the number of information bits in one period of the puncturing.
enum class code_rate { half = 1, two_thirds = 2, three_quarters = 3 };

struct generators {
    int memory;
    unsigned first; //!< the highest bit taps the newest input
    unsigned second;

    //! The two output bits, the first one higher, for a register of memory + 1 inputs.
    constexpr int label(unsigned inputs) const
    {
        return __builtin_parity(inputs & first) << 1 | __builtin_parity(inputs & second);
    }
};

constexpr generators generators_of(code_kind kind)
{
    switch (kind) {
    case code_kind::c5_7:
        return { 2, 05, 07 };
    case code_kind::c15_17:
        return { 3, 015, 017 };
    case code_kind::c133_171:
        return { 6, 0133, 0171 };
    case code_kind::none:
        break;
    }
    return { 0, 1, 1 };
}

/*!
 * A punctured code that starts and ends in state zero. Its "mother bits" are the two
 * outputs of every trellis step, before puncturing.
 */
struct convolutional_code {
    code_kind kind;
    code_rate rate;

    int steps(int info_bits) const { return info_bits + generators_of(kind).memory; }
    //! The bits that are left after puncturing.
    int coded_bits(int info_bits) const;
    //! The most information that fits in so many coded bits.
    int info_bits(int coded_bits) const;
    //! The places among the mother bits of those that puncturing leaves.
    std::vector<int> kept_bits(int info_bits) const;

    //! Bits are bytes of 0 or 1. `mother` holds 2 steps() of them.
    void encode(span<const std::uint8_t> info, span<std::uint8_t> mother) const;
};

} // namespace gr::ddmcm::core
