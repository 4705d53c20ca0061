// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/ldpc_code.h"

#include "coding/base_graph.h"
#include "coding/ldpc_decoder.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

constexpr int largest_lifting = 384;
//! Their parity columns depend on each other, so none of them can be left out.
constexpr int core_rows = 4;

//! The least lifting size that is at least `wanted`, and the index of its set.
std::pair<int, int> lifting_for(int wanted)
{
    constexpr std::array bases = { 2, 3, 5, 7, 9, 11, 13, 15 };
    std::pair<int, int> best{ largest_lifting, 1 };
    for (int set = 0; set < length(bases); ++set) {
        int size = bases[set];
        while (size < wanted) {
            size *= 2;
        }
        best = std::min(best, { size, set });
    }
    return best;
}

//! Short blocks leave some of base graph 2's columns empty.
int columns_to_fill(int info_columns, int bits)
{
    return info_columns > 10 || bits > 640 ? info_columns
           : bits > 560                    ? 9
           : bits > 192                    ? 8
                                           : 6;
}

//! sum(i) ^= column((i + shift) mod Z)
void add_rotated(const std::uint8_t* __restrict column,
                 int shift,
                 int lifting,
                 std::uint8_t* __restrict sum)
{
    for (int i = 0; i < lifting - shift; ++i) {
        sum[i] ^= column[i + shift];
    }
    for (int i = lifting - shift; i < lifting; ++i) {
        sum[i] ^= column[i + shift - lifting];
    }
}

} // namespace

ldpc_code::ldpc_code(int info_bits, int sent_bits, bool answers_early)
    : d_info_bits(info_bits), d_sent_bits(sent_bits),
      d_unsent_columns(answers_early ? 0 : 2)
{
    const std::int64_t info = info_bits;
    const std::int64_t sent = sent_bits;
    const bool is_second =
        info <= 292 || (info <= 3840 && 3 * info <= 2 * sent) || 3 * info < sent;
    const base_graph base = is_second ? base_graph_2() : base_graph_1();
    d_blocks = ceil_div(info_bits, base.info_columns * largest_lifting);
    const int longest = ceil_div(info_bits, d_blocks);
    const auto [lifting, set] =
        lifting_for(ceil_div(longest, columns_to_fill(base.info_columns, longest)));

    const int sent_info = std::max(info_bits / d_blocks - d_unsent_columns * lifting, 0);
    const int rows =
        std::clamp(ceil_div(ceil_div(sent_bits, d_blocks) - sent_info, lifting),
                   core_rows, base.rows);
    d_graph = { lifting, base.info_columns, {} };
    d_graph.rows.resize(rows);
    for (const base_entry& entry : base.entries) {
        if (entry.row < rows) {
            d_graph.rows[entry.row].push_back(
                { entry.column, entry.shifts[set] % lifting });
        }
    }
}

int ldpc_code::first_info_bit(int block) const
{
    return static_cast<int>(std::int64_t{ block } * d_info_bits / d_blocks);
}

// The blocks take turns, so the first bits kept are information.
std::vector<int> ldpc_code::kept_bits() const
{
    const int lifting = d_graph.lifting;
    const int first_parity = d_graph.info_columns * lifting;
    std::vector<int> kept(d_sent_bits);
    for (int block = 0; block < d_blocks; ++block) {
        const int info = info_bits(block);
        int bit = d_graph.bits();
        for (int place = block; place < d_sent_bits; place += d_blocks, ++bit) {
            bit = bit == d_graph.bits() ? d_unsent_columns * lifting : bit;
            bit = bit >= info && bit < first_parity ? first_parity : bit;
            kept[place] = block * d_graph.bits() + bit;
        }
    }
    return kept;
}

void ldpc_code::add_parity(span<std::uint8_t> block) const
{
    const int lifting = d_graph.lifting;
    const int first = d_graph.info_columns;
    const auto column = [&](int index) { return &block[index * lifting]; };

    // In the sum of the core rows, all parity cancels but one rotation of the first
    // column.
    std::vector<std::uint8_t> sum(lifting);
    int rotation = 0;
    for (int row = 0; row < core_rows; ++row) {
        for (const auto [index, shift] : d_graph.rows[row]) {
            if (index < first) {
                add_rotated(column(index), shift, lifting, sum.data());
            } else if (index == first) {
                rotation ^= shift;
            }
        }
    }
    add_rotated(sum.data(), (lifting - rotation) % lifting, lifting, column(first));

    // Each other row then has one unknown column, its last, which is not rotated.
    for (int row = 0; row < length(d_graph.rows); ++row) {
        const auto& edges = d_graph.rows[row];
        for (int i = 0; row != core_rows - 1 && i + 1 < length(edges); ++i) {
            add_rotated(column(edges[i].column), edges[i].shift, lifting,
                        column(edges.back().column));
        }
    }
}

void ldpc_code::encode(span<const std::uint8_t> info, span<std::uint8_t> mother) const
{
    Expects(length(info) == d_info_bits && length(mother) == mother_bits());
    std::fill_n(mother.data(), mother.size(), 0);
    for (int block = 0; block < d_blocks; ++block) {
        const auto bits = mother.subspan(block * d_graph.bits(), d_graph.bits());
        const std::uint8_t* own = &info[first_info_bit(block)];
        std::transform(own, own + info_bits(block), bits.data(),
                       [](std::uint8_t bit) { return bit & 1U; });
        add_parity(bits);
    }
}

std::unique_ptr<soft_decoder> ldpc_code::make_decoder(const bit_places& bits) const
{
    return std::make_unique<ldpc_decoder>(*this, bits);
}

} // namespace gr::ddmcm::core
