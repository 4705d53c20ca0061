// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "conditioning/carrier_excisor.h"
#include "conditioning/impulse_blanker.h"

namespace gr::ddmcm::core {

//! A notch in a frame of `samples` samples under a Hann window.
struct placed_notch {
    notch band;
    int centre;
    int samples;
};

//! What was done to a block of samples, and so what the wanted signal has lost.
struct block_repairs {
    std::vector<int> blanked; //!< indices of samples
    std::vector<placed_notch> notches;
    double removed_carriers = 0; //!< their power, over what was left
    int gain_steps = 0;
    double power = 0; //!< of what was left, on the input's scale and before any gain step

    bool any() const { return !blanked.empty() || !notches.empty() || gain_steps > 0; }
};

//! The usual cleaning is right for most blocks. A decoder that fails can try the others.
enum class cleaning {
    of_dc_only, //!< quicker, and enough on clean air
    usual,
    without_gain_steps, //!< they may have been fades, or bursts of noise
    of_keyed_carrier,
};

/*!
 * Takes DC, impulses, carriers and gain steps out of a block that a wideband signal fills
 * from end to end. It needs no samples from outside the block, and a block that holds
 * none of these loses only its mean.
 */
class block_cleaner
{
public:
    explicit block_cleaner(const signal_shape& wanted);

    //! Gives `output` the mean power `power`, or zero if the input is silent.
    const block_repairs& clean(span<const cf32> input,
                               aligned_vector<cf32>& output,
                               double power,
                               cleaning how);
    const block_repairs& repairs() const { return d_repairs; }

private:
    //! Returns the gain.
    double bring_into_range(span<const cf32> input, span<cf32> output);
    bool blank_impulses(span<cf32> samples);
    bool has_carriers(span<const cf32> samples);
    carrier_excisor& sharpest_excisor(span<const cf32> samples);
    void excise(carrier_excisor& excisor, span<cf32> samples);
    void remove_carriers(span<cf32> samples);
    //! The peaks of the mean spectrum that has_carriers() found, from the highest.
    std::vector<double> strongest_frequencies() const;
    void remove_keyed_carrier(span<cf32> samples);
    carrier_excisor& usual_excisor() { return d_excisors[1]; }

    int d_cycle;
    impulse_blanker d_blanker;
    std::vector<carrier_excisor> d_excisors; //!< from the shortest frames
    block_repairs d_repairs;
    aligned_vector<cf32> d_extended;
    aligned_vector<cf32> d_excised;
    aligned_vector<cf32> d_jammed;
    aligned_vector<float> d_mean_contrasts;
};

//! Removes the mean and scales to `power`. Returns the power that there was.
double standardise(span<cf32> samples, double power);

} // namespace gr::ddmcm::core
