// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/fading_process.h"

namespace gr::ddmcm::core {

/*!
 * Equation (2) without its noise, for Rayleigh taps: a filter whose taps are cubics
 * through the nodes of a fading_process, which is right to -65 dB.
 */
class fading_filter
{
public:
    static constexpr int max_samples = 1024; //!< in one call

    fading_filter(std::vector<path_response> paths,
                  int taps,
                  const path_spectrum& spectrum);

    void restart(std::uint64_t seed);
    //! Changes the pace of the fading with no jump in the taps.
    void set_doppler(double doppler);

    /*!
     * \param in       taps - 1 earlier samples, then one for each output
     * \param out      the faded samples
     * \param taps_out empty, or room for the taps at each output sample
     */
    void process(span<const cf32> in, span<cf32> out, span<cf32> taps_out);

private:
    fading_process d_process;
    int d_taps;
    // Places among the nodes have 32 fractional bits. Being exact, they do not depend on
    // how the stream is cut.
    std::uint64_t d_position = 0;
    std::uint64_t d_step = 0;
    aligned_vector<float> d_real;
    aligned_vector<float> d_imag;
    aligned_vector<cf32> d_out;
    aligned_vector<float> d_cubics;
};

} // namespace gr::ddmcm::core
