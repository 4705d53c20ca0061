// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/link_settings.h"
#include "waveform/filter_bank.h"

namespace gr::ddmcm::core {

struct signal_level {
    cf64 mean;
    double power = 0; //!< without the mean
};

//! Removes the mean and scales to `power`. Returns what there was.
signal_level standardise(span<cf32> samples, double power);

//! How one antenna saw a preamble.
struct preamble_view {
    signal_level level;
    double clarity; //!< over the clearest antenna's
};

//! Where a burst is in time and in frequency.
struct burst_position {
    std::int64_t start; //!< so that the paths' mean delay is the design's
    double frequency;   //!< cycles per sample
    std::vector<preamble_view> preamble; //!< for each antenna, if it was searched for
};

//! Demodulates a burst at a known time and frequency, as if its channel had unit power.
class burst_demodulator
{
public:
    explicit burst_demodulator(const link_settings& link);

    //! The samples that so many symbols need.
    int samples_for(int symbols) const
    {
        return (symbols - 1) * d_symbol_samples + d_window_end;
    }

    /*!
     * Overwrites `samples`, which are samples_for() the symbols. Those that are 40 dB
     * above the preamble are taken as impulses, and blanked.
     */
    void run(span<cf32> samples, const burst_position& position, int antenna);

    span<const cf32> cells() const { return d_cells; }
    //! What DC in the samples adds to the cells. The mean is no exact measure of it.
    span<const cf32> dc_shape() const { return d_dc_shape; }
    //! The power that the samples had.
    double power() const { return d_power; }

private:
    burst_demodulator(const link_settings& link, const waveform& wave);

    int d_subcarriers;
    int d_symbol_samples;
    int d_window_end;
    double d_signal_power;
    filter_bank d_bank;
    double d_power = 0;
    aligned_vector<cf32> d_cells;
    aligned_vector<cf32> d_dc_shape;
    aligned_vector<cf32> d_tone;
};

} // namespace gr::ddmcm::core
