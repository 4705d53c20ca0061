// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "acquisition/repetition_detector.h"
#include "packets/burst_demodulator.h"
#include "packets/packet_layout.h"
#include "support/fft.h"

namespace gr::ddmcm::core {

/*!
 * Settles what a repetition leaves open, the exact time and the even part of the carrier
 * offset, by correlating with the marker symbols. The channel changes from one marker to
 * the next and has many paths, so powers are added, over the markers, the delay spread
 * and the antennas.
 */
class marker_search
{
public:
    marker_search(const link_settings& link, const packet_layout& layout);

    //! The samples that find() needs.
    std::int64_t first_needed(std::int64_t repetition_end) const
    {
        return repetition_end + d_first;
    }
    int samples_needed() const { return d_samples; }
    //! No burst that find() gives starts outside these.
    std::int64_t earliest_start(std::int64_t repetition_end) const;
    std::int64_t latest_start(std::int64_t repetition_end) const
    {
        return earliest_start(repetition_end) + d_lags + 1;
    }

    //! Nothing if no markers stand out.
    std::optional<burst_position> find(const repetition& found,
                                       span<const sample_history> histories);

private:
    //! Adds one antenna's correlations to d_powers.
    signal_level
    correlate(const sample_history& history, const repetition& found, float weight);
    void correlate_at(int offset, float weight, span<float> powers);

    int d_subcarriers;
    int d_spread; //!< samples
    int d_lags;
    int d_marker_start; //!< from the burst's start
    int d_first;        //!< from the repetition's end
    int d_samples;
    double d_mean_delay;
    double d_margin; //!< by which one antenna's markers must exceed the floor
    fft d_forward;
    fft d_inverse;
    std::vector<aligned_vector<cf32>> d_markers; //!< conjugate spectra
    aligned_vector<float> d_powers;              //!< by offset and lag
};

} // namespace gr::ddmcm::core
