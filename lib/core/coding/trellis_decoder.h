// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/bcjr.h"
#include "coding/viterbi.h"

namespace gr::ddmcm::core {

//! For a convolutional code: BCJR for soft values, and Viterbi's search for a guess.
class trellis_decoder : public soft_decoder
{
public:
    trellis_decoder(code_kind code, int steps, const bit_places& bits);

    void decode(span<const float> llrs, span<float> extrinsic) override;
    void decisions(span<std::uint8_t> bits) const override { d_bcjr.decisions(bits); }
    void guess(span<const float> llrs, span<std::uint8_t> bits) override;

private:
    //! One more copy of a mother bit.
    struct repeat {
        int place;
        int slot;
    };

    void gather(span<const float> llrs);

    bcjr d_bcjr;
    viterbi d_viterbi;
    code_kind d_code;
    std::vector<int> d_places;                  //!< for each slot
    std::vector<int> d_slots;                   //!< for each place
    std::vector<std::pair<int, float>> d_fixed; //!< the slots that nothing is sent for
    std::vector<repeat> d_repeats;
    std::vector<float> d_mother;
};

} // namespace gr::ddmcm::core
