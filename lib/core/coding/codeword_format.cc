// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/codeword_format.h"

#include "support/random.h"

#include <numeric>

namespace gr::ddmcm::core {

permutation block_interleaver(int symbols, int bits_per_symbol, int spread)
{
    permutation order(symbols * bits_per_symbol);
    for (int bit = 0; bit < length(order); ++bit) {
        const int row = bit % symbols;
        const int symbol = row / spread + symbols / spread * (row % spread);
        order[symbol * bits_per_symbol + bit / symbols] = bit;
    }
    return order;
}

permutation random_interleaver(int size)
{
    permutation order(size);
    std::iota(order.begin(), order.end(), 0);
    split_mix random(size);
    for (int last = size - 1; last > 0; --last) {
        std::swap(order[last], order[random.below(last + 1)]);
    }
    return order;
}

codeword_format::codeword_format(convolutional_code code,
                                 int info_bits,
                                 permutation interleaver)
    : d_code(code), d_info_bits(info_bits), d_sources(std::move(interleaver))
{
    const auto kept = code.kept_bits(info_bits);
    Expects(kept.size() <= d_sources.size());
    for (int& source : d_sources) {
        source = kept[source < length(kept) ? source : source % length(kept)];
    }
}

void codeword_format::encode(span<const std::uint8_t> info, span<std::uint8_t> sent) const
{
    Expects(length(info) == d_info_bits && length(sent) == sent_bits());
    std::vector<std::uint8_t> mother(2 * d_code.steps(d_info_bits));
    d_code.encode(info, mother);
    std::transform(d_sources.begin(), d_sources.end(), sent.data(),
                   [bits = mother.data()](int source) { return bits[source]; });
}

} // namespace gr::ddmcm::core
