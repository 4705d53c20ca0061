// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/convolutional_code.h"

#include <algorithm>

namespace gr::ddmcm::core {

// A period keeps both bits of its first step and one of each later step.
int convolutional_code::coded_bits(int info_bits) const
{
    const int count = steps(info_bits);
    return kind == code_kind::none ? count
                                   : count + ceil_div(count, static_cast<int>(rate));
}

int convolutional_code::info_bits(int coded_bits) const
{
    const int period = static_cast<int>(rate);
    return kind == code_kind::none ? coded_bits
                                   : coded_bits - ceil_div(coded_bits, period + 1) -
                                         generators_of(kind).memory;
}

std::vector<int> convolutional_code::kept_bits(int info_bits) const
{
    // The patterns are IEEE 802.11a's, but for (5,7) at rate 2/3. There the first output
    // alone would turn 101010... into zeros, so the second is kept: free distance 3.
    const bool keeps_second = kind == code_kind::c5_7 && rate == code_rate::two_thirds;
    std::vector<int> kept;
    kept.reserve(coded_bits(info_bits));
    for (int step = 0; step < steps(info_bits); ++step) {
        const int phase = kind == code_kind::none ? 1 : step % static_cast<int>(rate);
        const bool second_only = phase == (keeps_second ? 1 : 2);
        if (!second_only) {
            kept.push_back(2 * step);
        }
        if (phase == 0 || second_only) {
            kept.push_back(2 * step + 1);
        }
    }
    return kept;
}

void convolutional_code::encode(span<const std::uint8_t> info,
                                span<std::uint8_t> mother) const
{
    const generators code = generators_of(kind);
    const int count = length(info);
    Expects(length(mother) == 2 * steps(count));
    std::fill_n(mother.data(), mother.size(), 0);
    // A tap at a time, which the compiler vectorises.
    const std::uint8_t* __restrict in = info.data();
    for (int age = 0; age <= code.memory; ++age) {
        const std::uint8_t first = code.first >> (code.memory - age) & 1U;
        const std::uint8_t second = code.second >> (code.memory - age) & 1U;
        std::uint8_t* __restrict out = mother.data() + 2 * age;
        for (std::ptrdiff_t i = 0; i < count; ++i) {
            out[2 * i] ^= in[i] & first;
            out[2 * i + 1] ^= in[i] & second;
        }
    }
}

} // namespace gr::ddmcm::core
