// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

#include <memory>

struct fftwf_plan_s;

namespace gr::ddmcm::core {

//! A batch of unnormalised DFTs of one size, laid end to end in buffers that it owns.
class fft
{
public:
    enum direction { forward, inverse };

    fft(int size, int batch, direction way);

    int size() const { return d_size; }
    //! Starts as zeros, and execute() leaves it as it is.
    cf32* input(int row = 0) { return &d_input[row * d_size]; }
    const cf32* output(int row = 0) const { return &d_output[row * d_size]; }
    void execute();
    //! From input() to another buffer, or from another buffer to output().
    void execute_to(cf32* to);
    void execute_from(const cf32* from);

    //! The least size not below `size` with no prime factor but 2, and one 3 or 5.
    static int fast_size(int size);

private:
    struct plan_deleter {
        void operator()(fftwf_plan_s* plan) const;
    };

    int d_size;
    aligned_vector<cf32> d_input;
    aligned_vector<cf32> d_output;
    std::unique_ptr<fftwf_plan_s, plan_deleter> d_plan;
};

} // namespace gr::ddmcm::core
