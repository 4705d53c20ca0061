// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/sampled_paths.h"
#include "waveform/coupling.h"
#include "waveform/interference.h"
#include "waveform/scheme.h"

namespace gr::ddmcm::core {

//! The interference that a receiver meets once it has taken out the paths' common delay.
interference_model
interference_on(const sampled_paths& paths, waveform wave, int ici_radius);

//! What a Wiener filter for pilot symbols is designed from.
struct wiener_problem {
    waveform wave;
    sampled_paths paths;
    int ici_radius;
    std::vector<cf32> pilot; //!< the pilot symbol: zero on unused carriers
    double noise_power;
};

/*!
 * What the filter needs of a waveform. The map from taps to a band comes in two halves,
 * as in class coupling. Between them are sums, each over time and of one tap, whose total
 * power is that of a column of the band.
 */
struct band_stages : pinned {
    //! The receive windows of some symbols of a demodulated frame, folded to N samples.
    virtual span<const cf32> fold(span<const cf32> received, span<const int> symbols) = 0;
    //! The samples that one symbol's band depends on.
    virtual int nodes() const = 0;
    virtual int sum_count() const = 0;
    virtual span<const cf32> tap_sums(span<const cf32> taps) = 0;
    virtual void to_band(span<const cf32> sums, span<cf32> band) = 0;
};

/*!
 * The reduced-rank Wiener filter from a few pilot symbols to the bands among them.
 *
 * The channel is written in its delay_modes() and its tap_basis(), with coefficients θ.
 * The pilots' receive windows, folded to N samples each, are then y = A θ + ε, where
 * noise and the neighbouring symbols make ε, of diagonal covariance C. So θ is estimated
 * as (I + A^H C⁻¹ A)⁻¹ A^H C⁻¹ y, and that inverse is the covariance of its error.
 */
class wiener_filter
{
public:
    //! \param pilot_symbols where the pilots are, rising from 0
    wiener_filter(const wiener_problem& problem,
                  const std::vector<int>& pilot_symbols,
                  band_stages& band_maker);

    //! Estimates θ from the pilots' folded windows, laid end to end.
    void observe(span<const cf32> folded);

    //! What band_stages::to_band() needs for a symbol from the first pilot to the last.
    void tap_sums(int symbol, span<cf32> sums) const;

    //! The mean squared error in one used carrier's column of that symbol's band.
    float error(int symbol) const { return d_errors[symbol]; }

private:
    int d_taps;
    int d_rank;
    int d_sum_count;
    aligned_vector<cf32> d_filter; //!< a row for each coefficient
    std::vector<path_response> d_modes;
    aligned_vector<cf32> d_coefficients; //!< by tap and basis vector
    std::vector<cf32> d_to_sums;         //!< by symbol, diagonal, tap and basis vector
    std::vector<float> d_errors;
};

} // namespace gr::ddmcm::core
