// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "acquisition/preamble_shape.h"
#include "packets/loss_cause.h"

namespace gr::ddmcm::core {

/*!
 * Tells noise from Doppler by how well a preamble's repeated part repeats. Noise spoils
 * the likeness after one period and after two alike, but fading spoils the second more.
 * Delays spoil neither, however long they are. Fading so fast that neither is left shows
 * as a burst that rises well above the noise, and yet does not repeat.
 */
class preamble_gauge
{
public:
    //! \param doppler that the link is designed for, in cycles per sample
    preamble_gauge(const preamble_shape& shape, double doppler)
        : d_shape(shape), d_doppler(doppler)
    {
    }

    void restart() { d_preambles = 0; }

    //! One preamble is too short to measure the Doppler, so that is of the last few.
    //! \param before samples from just before the burst
    preamble_signs measure(span<const cf32> steady, span<const cf32> before);

private:
    //! Of the recent preambles, if it is clearly beyond the design.
    std::optional<double> excess_doppler() const;

    preamble_shape d_shape;
    double d_doppler;
    int d_preambles = 0; //!< in the means
    double d_after_one = 0;
    double d_after_two = 0;
};

} // namespace gr::ddmcm::core
