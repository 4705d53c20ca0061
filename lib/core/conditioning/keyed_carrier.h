// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

namespace gr::ddmcm::core {

//! A run of samples during which a keyed carrier held one frequency.
struct dash {
    int first;
    int samples;
    double frequency; //!< cycles per sample
};

/*!
 * Takes out a strong carrier that is switched on and off, or between frequencies. Each
 * switching splatters over the whole band, so no notch can hold such a carrier. But in
 * time it is a chain of dashes, each a sinusoid whose complex amplitude is a straight
 * line.
 *
 * \param frequencies that a dash may have, to within about 1/500
 * \param floor       the power of all that is not the carrier
 */
std::vector<dash>
subtract_dashes(span<cf32> samples, span<const double> frequencies, double floor);

} // namespace gr::ddmcm::core
