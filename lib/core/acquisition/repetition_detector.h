// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "acquisition/sample_history.h"
#include "equalization/band_system.h"

#include <optional>

namespace gr::ddmcm::core {

//! A stretch of the stream that repeats itself.
struct repetition {
    std::int64_t end;
    double frequency; //!< cycles per sample, modulo one over the lag
    //! For each antenna, the squared correlation coefficient, or zero if it saw none.
    std::array<double, max_antennas> clarity;
    bool is_faint = false; //!< noise does as well, many times in a million samples
};

/*!
 * Finds the preamble's repeated part by its correlation with itself, one period later.
 *
 * That takes in the power of every path, and the period is short enough for the fading.
 * The correlation is normalised, and the samples must come from a stream_cleaner. Each
 * antenna is judged alone, so a bad one cannot hide a good one.
 */
class repetition_detector
{
public:
    /*!
     * \param period  even
     * \param periods after which the stream is compared with itself
     * \param samples how long the repeated part is
     */
    repetition_detector(int period, int periods, int samples, int antennas);

    //! For a new stream.
    void restart();

    //! Goes on through the history, and stops at its end or at the next repetition.
    std::optional<repetition> scan(span<const sample_history> histories);

    //! No repetition still to be reported ends before this.
    std::int64_t horizon() const { return d_peak ? d_peak->end : d_position; }
    //! How far scan() has read.
    std::int64_t position() const { return d_position; }
    //! The earliest sample that scan() will read.
    std::int64_t oldest_needed() const { return d_position - d_lag * d_step; }

private:
    //! Sums over half a period.
    struct step_sums {
        double energy = 0;
        double mean_energy = 0; //!< of this step and the one that it is compared with
        cf64 correlation;
        cf64 window_covariance; //!< over the window that ends here
    };

    step_sums& sums(int antenna, int steps_ago)
    {
        return d_ring[antenna * d_ring_size +
                      ((d_steps - steps_ago) & (d_ring_size - 1))];
    }
    void add_step(int antenna, const sample_history& history);
    //! The correlation coefficient over the window; zero if it does not count.
    cf64 measure(int antenna);

    int d_step;
    int d_lag;    //!< steps
    int d_window; //!< steps
    double d_threshold;
    int d_ring_size;
    std::vector<step_sums> d_ring; //!< one for each antenna
    std::int64_t d_steps = 0;
    std::int64_t d_position = 0;
    double d_last_measure = 0;
    double d_peak_measure = 0;
    std::optional<repetition> d_peak;
};

} // namespace gr::ddmcm::core
