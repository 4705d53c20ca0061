// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/convolutional_code.h"

#include "coding/trellis_decoder.h"

#include <algorithm>

namespace gr::ddmcm::core {

// A period keeps both bits of its first step and one of each later step.
std::vector<int> convolutional_code::kept_bits() const
{
    const code_kind kind = d_choice.kind;
    const code_rate rate = d_choice.rate;
    const int period =
        static_cast<int>(rate) / (rate_denominator - static_cast<int>(rate));
    // The patterns are IEEE 802.11a's, but for (5,7) at rate 2/3. There the first output
    // alone would turn 101010... into zeros, so the second is kept: free distance 3.
    const bool keeps_second = kind == code_kind::c5_7 && rate == code_rate::two_thirds;
    std::vector<int> kept;
    kept.reserve(mother_bits());
    for (int step = 0; step < d_steps; ++step) {
        const int phase = kind == code_kind::none ? 1 : step % period;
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
    const generators code = generators_of(d_choice.kind);
    const int count = length(info);
    Expects(count + code.memory == d_steps && length(mother) == mother_bits());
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

std::unique_ptr<soft_decoder>
convolutional_code::make_decoder(const bit_places& bits) const
{
    return std::make_unique<trellis_decoder>(d_choice.kind, d_steps, bits);
}

} // namespace gr::ddmcm::core
