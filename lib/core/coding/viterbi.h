// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/convolutional_code.h"

namespace gr::ddmcm::core {

//! Finds the likeliest codeword, with states in the SIMD lanes and 16-bit metrics.
class viterbi
{
public:
    //! \param llrs of the mother bits, padded to whole groups of lanes. NaN says nothing.
    void decode(code_kind code, span<const float> llrs, span<std::uint8_t> bits);

private:
    aligned_vector<std::int16_t> d_levels;
    aligned_vector<std::uint8_t> d_choices;
};

} // namespace gr::ddmcm::core
