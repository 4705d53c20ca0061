// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "conditioning/carrier_excisor.h"
#include "conditioning/impulse_blanker.h"

namespace gr::ddmcm::core {

//! What a stream held besides noise and wideband signals.
struct interference_counts {
    std::int64_t impulses = 0;
    std::int64_t interfered = 0; //!< samples during which a carrier stood out
    double frequency = 0;        //!< of the strongest recent one, in cycles per sample
};

/*!
 * Takes DC, impulses and carriers out of a stream, so that a detector can watch it. It is
 * quick and rough: it may cut the first samples of a strong signal, and the scale of its
 * output is its own.
 */
class stream_cleaner
{
public:
    static constexpr int hop = 128; //!< samples

    explicit stream_cleaner(const signal_shape& wanted);

    void restart();

    //! Takes the next `hop` finite samples. Gives the hop before, till the next call.
    span<const cf32> push(const cf32* samples, interference_counts& counts);

private:
    void take(const cf32* samples);
    void blank_newest(interference_counts& counts);
    void count_carriers(const std::vector<notch>& found, interference_counts& counts);

    carrier_excisor d_excisor;
    impulse_blanker d_blanker;
    float d_gain = 1;              //!< keeps powers within a float's range
    aligned_vector<cf32> d_frame;  //!< the last two hops, without impulses
    aligned_vector<cf32> d_output; //!< the same, as far as they have been cleaned
    aligned_vector<cf32> d_mean;   //!< its negative, in every place
    std::vector<int> d_places;
    bool d_had_carriers = false;
    int d_frames_with_carriers = 0; //!< in a row
    float d_strongest = 0;          //!< of recent carriers, fading with time
    float d_last_level = 0;
    int d_doubtful_impulses = 0; //!< in the last hop: they may be a signal's start
    float d_doubtful_peak = 0;
};

} // namespace gr::ddmcm::core
