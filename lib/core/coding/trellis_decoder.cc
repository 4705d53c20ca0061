// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/trellis_decoder.h"

#include "support/lane_array.h"

namespace gr::ddmcm::core {
namespace {

void look_up(const float* __restrict table,
             const std::vector<int>& indices,
             float* __restrict out)
{
    const int* index = indices.data();
    const int count = length(indices);
#pragma GCC unroll 8
    for (int i = 0; i < count; ++i) {
        out[i] = table[index[i]];
    }
}

} // namespace

trellis_decoder::trellis_decoder(code_kind code, int steps, const bit_places& bits)
    : d_code(code)
{
    const auto [sources, places, size] = bits;
    d_bcjr.configure(d_code, steps);
    d_places.assign(d_bcjr.input().size(), -1);
    d_slots.assign(size, 0); // no bit's slot, so its extrinsic L-value is zero
    d_mother.resize(group_lanes * ceil_div(2 * steps, group_lanes));
    for (int bit = 0; bit < length(sources); ++bit) {
        const int slot = d_slots[places[bit]] = d_bcjr.slot(sources[bit]);
        if (d_places[slot] < 0) {
            d_places[slot] = places[bit];
        } else {
            d_repeats.push_back({ places[bit], slot });
        }
    }
    for (int slot = 0; slot < length(d_places); ++slot) {
        if (d_places[slot] < 0) {
            d_places[slot] = 0;
            d_fixed.emplace_back(slot, d_bcjr.input()[slot]);
        }
    }
}

void trellis_decoder::gather(span<const float> llrs)
{
    Expects(llrs.size() >= d_slots.size());
    float* total = d_bcjr.input().data();
    look_up(llrs.data(), d_places, total);
    for (const auto& [slot, value] : d_fixed) {
        total[slot] = value;
    }
    for (const auto [place, slot] : d_repeats) {
        total[slot] += llrs[place];
    }
}

void trellis_decoder::decode(span<const float> llrs, span<float> extrinsic)
{
    Expects(extrinsic.size() >= d_slots.size());
    gather(llrs);
    d_bcjr.run();
    look_up(d_bcjr.extrinsic(), d_slots, extrinsic.data());
    for (const auto [place, slot] : d_repeats) {
        extrinsic[place] += d_bcjr.input()[slot] - llrs[place];
        extrinsic[d_places[slot]] += llrs[place];
    }
}

void trellis_decoder::guess(span<const float> llrs, span<std::uint8_t> bits)
{
    gather(llrs);
    d_bcjr.input_in_order(d_mother);
    d_viterbi.decode(d_code, d_mother, bits);
}

} // namespace gr::ddmcm::core
