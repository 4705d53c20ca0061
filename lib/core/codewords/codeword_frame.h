// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "equalization/frame_format.h"
#include "schemes/link_settings.h"

#include <memory>

namespace gr::ddmcm::core {

/*!
 * The frame of the paper's link, which the stage blocks carry: one codeword, with a pilot
 * symbol first, in every pilot_period-th place, and last. So a frame needs no neighbour.
 */
struct codeword_frame {
    explicit codeword_frame(const link_settings& link);

    int bits_per_symbol; //!< coded
    int info_bits;
    std::vector<int> data_symbols;
    std::vector<int> pilot_symbols;
    std::vector<cf32> pilot;

    int symbols() const { return length(data_symbols) + length(pilot_symbols); }
};

std::shared_ptr<const frame_format> codeword_frame_format(const link_settings& link);

//! Throws if the frame has no pilots, or if the filter would be too large to design.
void check_estimator_size(const link_settings& link, double doppler);

//! \param noise_ratio noise power over signal power
std::unique_ptr<band_estimator>
make_pilot_estimator(const link_settings& link, double noise_ratio, double doppler);

} // namespace gr::ddmcm::core
