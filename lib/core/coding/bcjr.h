// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/convolutional_code.h"

namespace gr::ddmcm::core {

/*!
 * The MAP decoder of Bahl, Cocke, Jelinek and Raviv, on probabilities.
 *
 * One codeword is cut into windows, which go in the SIMD lanes. Each window warms its
 * recursions up on its neighbours, for 16 times the code's memory. Beyond the codeword's
 * ends lie zeros, so short codewords are decoded exactly.
 *
 * L-values are kept in the windows' own order: slot() says where.
 */
class bcjr
{
public:
    //! Allocates only to grow.
    void configure(code_kind code, int steps);

    int slot(int mother_bit) const
    {
        const int step = mother_bit / 2;
        return row_start(2 * (step % d_window) + mother_bit % 2) + step / d_window;
    }

    //! The mother bits' L-values, at first zero. The other slots must keep their values.
    span<float> input() { return d_input; }
    void input_in_order(span<float> llrs) const;
    void run();

    const float* extrinsic() const { return d_extrinsic.data(); }
    //! The first decided input bits.
    void decisions(span<std::uint8_t> bits) const;

private:
    int row_start(int row) const;

    code_kind d_code = code_kind::none;
    int d_window = 1;  //!< steps
    int d_columns = 0; //!< windows
    int d_stride = 0;
    aligned_vector<float> d_input;
    aligned_vector<float> d_odds;
    aligned_vector<float> d_extrinsic;
    aligned_vector<float> d_votes; //!< positive for an input bit of zero
    aligned_vector<float> d_forward;
};

} // namespace gr::ddmcm::core
