// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/bcjr.h"
#include "coding/codeword_format.h"
#include "coding/viterbi.h"

namespace gr::ddmcm::core {

//! Soft in, soft out: undoes a codeword_format, decodes, and interleaves again.
class soft_decoder
{
public:
    /*!
     * \param places where each sent bit's L-value is in the arrays that decode() is given
     * \param size   of those arrays
     */
    void configure(const codeword_format& format, span<const int> places, int size);
    //! For arrays in the order of sending.
    void configure(const codeword_format& format);

    //! Fills `extrinsic` with what all the other bits say of each. NaN says nothing.
    void decode(span<const float> llrs, span<float> extrinsic);

    //! The information bits that the last decode() found likeliest.
    void decisions(span<std::uint8_t> bits) const { d_bcjr.decisions(bits); }

    //! The information bits of the likeliest codeword. It leaves decisions() as they are.
    void guess(span<const float> llrs, span<std::uint8_t> bits);

private:
    //! One more copy of a mother bit.
    struct repeat {
        int place;
        int slot;
    };

    void gather(span<const float> llrs);

    bcjr d_bcjr;
    viterbi d_viterbi;
    code_kind d_code = code_kind::none;
    std::vector<int> d_places;                  //!< for each slot
    std::vector<int> d_slots;                   //!< for each place
    std::vector<std::pair<int, float>> d_fixed; //!< the slots that nothing is sent for
    std::vector<repeat> d_repeats;
    std::vector<float> d_mother;
};

} // namespace gr::ddmcm::core
