// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ddmcm/config.h>

#include <complex>

namespace gr::ddmcm {

//! What some frames gave. The counts of separate runs add up.
struct error_counts {
    std::int64_t frames = 0;
    std::int64_t frame_errors = 0;
    std::int64_t bits = 0;
    std::int64_t bit_errors = 0;
    //! The sum over frames of the square of their bit errors, for confidence intervals.
    std::int64_t squared_bit_errors = 0;
    //! Samples sent.
    std::int64_t samples = 0;
    std::vector<std::int64_t> bit_errors_by_iteration;
    //! A sequence detector's real multiply-accumulates.
    std::int64_t operations = 0;
    //! Symbols whose search the work limit cut short.
    std::int64_t limit_events = 0;
};

//! One simulated frame in full.
struct frame_trace {
    std::vector<std::uint8_t> sent_bits;
    std::vector<std::uint8_t> decoded_bits;
    //! What the receiver was given, antenna after antenna.
    std::vector<std::complex<float>> samples;
    //! The true taps, sample after sample, if the receiver was told them.
    std::vector<std::complex<float>> taps;
};

/*!
 * \brief Measures a link at one SNR, with the code that the blocks run.
 *
 * A frame depends only on the seed and on its own number, so a run can be split in any
 * way. Use each simulator from one thread at a time.
 */
class DDMCM_API simulator
{
public:
    /*!
     * \param channel how the channel differs from the one that `cfg` is designed for. For
     *                packets it also takes the radios' faults: carrier_offset (up to 4
     *                subcarriers), clock_ppm (up to 50) and dc_db (0, over the signal);
     *                and the channel block's interferers, impulses, drift and motion.
     */
    simulator(const config& cfg,
              std::optional<double> snr_db,
              const settings& channel = {});

    error_counts run(std::uint64_t seed, std::int64_t first_frame, std::int64_t frames);
    frame_trace trace(std::uint64_t seed, std::int64_t frame);

private:
    struct state;
    std::shared_ptr<state> d_state;
};

} // namespace gr::ddmcm
