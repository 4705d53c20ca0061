// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/convolutional_code.h"

namespace gr::ddmcm::core {

//! An interleaver: for each place on the air, the coded bit that goes there.
using permutation = std::vector<int>;

/*!
 * The block interleaver of Das and Schniter (2007), footnote 2: bits go down the columns
 * of an array with a row for each symbol, and `spread` (N_p) neighbours land
 * far apart in time.
 */
permutation block_interleaver(int symbols, int bits_per_symbol, int spread);

//! A Fisher-Yates shuffle, for any size.
permutation random_interleaver(int size);

//! Coding, puncturing and interleaving in one table. Spare places repeat the first bits.
class codeword_format
{
public:
    codeword_format(convolutional_code code, int info_bits, permutation interleaver);

    const convolutional_code& code() const { return d_code; }
    int info_bits() const { return d_info_bits; }
    int sent_bits() const { return length(d_sources); }
    //! For each bit sent, the mother bit that it is.
    const std::vector<int>& sources() const { return d_sources; }

    void encode(span<const std::uint8_t> info, span<std::uint8_t> sent) const;

private:
    convolutional_code d_code;
    int d_info_bits;
    std::vector<int> d_sources;
};

} // namespace gr::ddmcm::core
