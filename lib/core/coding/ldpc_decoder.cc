// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/ldpc_decoder.h"

#include "coding/constellation.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

constexpr int most_ldpc_iterations = 60;
// Iterations in a row that may leave no fewer checks unsatisfied. After a guess, its
// caller comes back with better L-values, so a slow climb is not worth waiting for.
constexpr int patience_to_guess = 3;
constexpr int patience_to_decode = 12;

void settle(ldpc_block& block, const lifted_graph& graph, int patience)
{
    int fewest = std::numeric_limits<int>::max();
    for (int done = 0, idle = 0; done < most_ldpc_iterations && idle < patience; ++done) {
        block.iterate(graph);
        const int unsatisfied = block.unsatisfied_checks(graph);
        if (unsatisfied == 0) {
            return;
        }
        idle = unsatisfied < fewest - fewest / 50 ? 0 : idle + 1;
        fewest = std::min(fewest, unsatisfied);
    }
}

} // namespace

ldpc_decoder::ldpc_decoder(ldpc_code code, const bit_places& bits)
    : d_code(std::move(code)), d_sources(bits.sources.begin(), bits.sources.end()),
      d_places(bits.places.begin(), bits.places.end()),
      d_blocks(d_code.blocks(), ldpc_block(d_code.graph())), d_sent(bits.size),
      d_mother(d_code.mother_bits())
{
}

void ldpc_decoder::restart()
{
    d_has_guessed = false;
    for (ldpc_block& block : d_blocks) {
        block.restart();
    }
}

void ldpc_decoder::run(span<const float> llrs, int patience)
{
    Expects(llrs.size() >= d_sent.size());
    quantise(llrs.first(d_sent.size()), d_sent);
    const lifted_graph& graph = d_code.graph();
    std::fill(d_mother.begin(), d_mother.end(), 0);
    for (int bit = 0; bit < length(d_sources); ++bit) {
        fixed_llr& sum = d_mother[d_sources[bit]];
        sum = static_cast<fixed_llr>(
            std::clamp(sum + d_sent[d_places[bit]], -certain_llr, +certain_llr));
    }
    for (int index = 0; index < length(d_blocks); ++index) {
        const auto own =
            span<fixed_llr>(d_mother).subspan(index * graph.bits(), graph.bits());
        std::fill(own.begin() + d_code.info_bits(index),
                  own.begin() + graph.info_columns * graph.lifting, certain_llr);
        d_blocks[index].set_input(own);
        settle(d_blocks[index], graph, patience);
        d_blocks[index].totals(own);
    }
}

void ldpc_decoder::decode(span<const float> llrs, span<float> extrinsic)
{
    Expects(extrinsic.size() >= d_sent.size());
    if (!std::exchange(d_has_guessed, false)) {
        run(llrs, patience_to_decode);
    }
    float* out = extrinsic.data();
    std::fill_n(out, d_sent.size(), 0.0F);
    for (int bit = 0; bit < length(d_sources); ++bit) {
        const int place = d_places[bit];
        const int others = d_mother[d_sources[bit]] - d_sent[place];
        out[place] =
            std::clamp(static_cast<float>(others) / llr_steps, -llr_limit, llr_limit);
    }
}

void ldpc_decoder::decisions(span<std::uint8_t> bits) const
{
    Expects(length(bits) <= d_code.first_info_bit(d_code.blocks()));
    for (int index = 0; index < length(d_blocks); ++index) {
        const int first = d_code.first_info_bit(index);
        const int count = std::clamp(length(bits) - first, 0, d_code.info_bits(index));
        const fixed_llr* totals = &d_mother[index * d_code.graph().bits()];
        std::transform(totals, totals + count,
                       bits.data() + std::min(first, length(bits)),
                       [](fixed_llr total) { return total < 0 ? 1 : 0; });
    }
}

void ldpc_decoder::guess(span<const float> llrs, span<std::uint8_t> bits)
{
    run(llrs, patience_to_guess);
    d_has_guessed = true;
    decisions(bits);
}

} // namespace gr::ddmcm::core
