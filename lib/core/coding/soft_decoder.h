// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/bcjr.h"
#include "coding/codeword_format.h"

namespace gr::ddmcm::core {

//! Soft in, soft out: undoes a codeword_format, decodes, and interleaves again.
class soft_decoder
{
public:
    /*!
     * \param places where each sent bit's L-value is in the arrays that decode() is
     * given; empty for the order of sending
     */
    void configure(const codeword_format& format, span<const int> places = {});

    //! Fills `extrinsic` with what all the other bits say of each. NaN says nothing.
    void decode(span<const float> llrs, span<float> extrinsic);

    //! The information bits that the last decode() found likeliest.
    void decisions(span<std::uint8_t> bits) const { d_bcjr.decisions(bits); }

private:
    struct route {
        int place;
        int slot;
    };

    bcjr d_bcjr;
    std::vector<route> d_routes;
    bool d_has_repeats = false;
    int d_least_size = 0;
};

} // namespace gr::ddmcm::core
