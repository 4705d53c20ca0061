// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "estimation/pilot_windows.h"
#include "estimation/wiener_filter.h"
#include "waveform/scheme.h"

#include <map>

namespace gr::ddmcm::core {

//! The band of each symbol of a frame, from the nearest pilot symbols of that frame.
class pilot_estimator : public band_estimator
{
public:
    /*!
     * \param pilot_symbols where the pilots are; the frame starts and ends with one
     * \param nearest       how many of them each estimate uses, two or more
     */
    pilot_estimator(const wiener_problem& problem,
                    std::vector<int> pilot_symbols,
                    int nearest,
                    std::unique_ptr<band_stages> stages);

    void
    estimate(span<const cf32> received, span<cf32> bands, span<float> errors) override;

private:
    pilot_windows d_windows;
    int d_cells;
    std::unique_ptr<band_stages> d_stages;
    std::map<std::vector<int>, wiener_filter> d_filters;
    std::vector<wiener_filter*> d_filter_of_gap;
    std::vector<cf32> d_sums;
};

} // namespace gr::ddmcm::core
