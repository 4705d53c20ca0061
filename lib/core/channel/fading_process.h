// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/gaussian_noise.h"
#include "channel/sampled_paths.h"
#include "support/fft.h"

namespace gr::ddmcm::core {

/*!
 * Rayleigh fading taps, sampled at "nodes" that are a fixed part of a Doppler period
 * apart. The Doppler itself is only the pace at which a reader walks along them.
 *
 * Each path is exactly Gaussian: random spectra are transformed to long blocks, which are
 * cross-faded at constant power. So nothing repeats or drifts, and averages over time
 * equal averages over seeds. The fade scales the correlation at a lag of c periods by
 * about cos(πc / 128).
 */
class fading_process
{
public:
    static constexpr int nodes_per_period = 16;
    static constexpr int segment_nodes = 1024;
    static constexpr int stencil = 4; //!< nodes that an interpolating cubic needs

    fading_process(std::vector<path_response> paths,
                   int taps,
                   const path_spectrum& spectrum);

    void restart(std::uint64_t seed);
    //! Moves on by segment_nodes.
    void next_segment();

    //! Floats from a node to the next. A node is its real parts, then its imaginary ones.
    int node_stride() const { return 2 * d_padded_taps; }
    //! The current segment: segment_nodes + stencil - 1 nodes.
    const float* nodes() const { return d_nodes.data(); }

private:
    void draw_block();

    std::vector<path_response> d_paths;
    int d_taps;
    int d_padded_taps;
    std::vector<float> d_line_amplitudes; //!< from the lowest frequency to the highest
    std::vector<float> d_fade;
    gaussian_noise d_noise{ 0 };
    std::vector<cf32> d_lines;
    fft d_transform;
    //! The segment, then the fading half of the last block.
    aligned_vector<float> d_nodes;
};

} // namespace gr::ddmcm::core
