// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "equalization/frame_format.h"
#include "packets/burst_motion.h"
#include "packets/track_points.h"
#include "waveform/coupling.h"
#include "waveform/filter_bank.h"

namespace gr::ddmcm::core {

struct tracker_settings {
    tap_grid grid;      //!< where the paths are at a burst's start
    double doppler;     //!< that the channel has by itself, in cycles per sample
    double max_stretch; //!< zero tracks the carrier alone
};

/*!
 * Follows a burst's delay and carrier from its known cells, before any data is decided.
 *
 * The known cells of a few symbols give a picture of the channel's power against delay
 * and Doppler. Paths fade, but keep their places in it. So how far each picture has moved
 * from the sum of the earlier ones is the error of the track that it was taken along.
 */
class motion_tracker
{
public:
    //! One antenna's samples, from the burst's start and at its first frequency.
    using view = span<const cf32>;

    motion_tracker(const waveform& wave, const tracker_settings& settings);

    //! \param guess the motion during the first symbols
    burst_motion track(span<const view> antennas,
                       const frame_format& format,
                       const burst_motion& guess);

    //! Whether there is more of it than the channel estimator follows by itself.
    bool matters(const burst_motion& motion) const;

private:
    struct readings {
        track_points delays;
        track_points frequencies;
    };
    struct displacement {
        double rows;
        double bins;
        double weight;
    };

    //! One pass along the burst: along `prior`, or along its own predictions if none.
    readings read(span<const view> antennas,
                  const frame_format& format,
                  const burst_motion& guess,
                  const burst_motion* prior);
    burst_motion smooth(const readings& found, int symbols) const;
    void take_picture(span<const view> antennas,
                      const frame_format& format,
                      int first_symbol,
                      const burst_motion& motion);
    void add_to_picture(span<const cf32> known);
    void make_pattern();
    float likeness(int rows, int bins) const;
    displacement compare(double expected_rows);
    void remember(const displacement& moved);

    int d_subcarriers;
    int d_symbol_samples;
    double d_window_centre; //!< of a symbol, from its start
    tracker_settings d_settings;
    int d_rows_per_sample;
    int d_reach; //!< the most rows by which a picture may have moved
    int d_rows;  //!< of the pattern; a picture has d_reach + 1 more at each end
    filter_bank d_bank;
    fft d_to_delay;
    fft d_to_doppler;
    aligned_vector<cf32> d_samples;
    aligned_vector<cf32> d_cells;
    aligned_vector<float> d_powers;
    aligned_vector<float> d_picture; //!< a row of Doppler bins for each delay
    aligned_vector<float> d_sum;     //!< of the pictures, each moved back to its place
    aligned_vector<float> d_pattern; //!< what stands out in that sum
};

} // namespace gr::ddmcm::core
