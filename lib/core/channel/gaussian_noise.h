// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/lane_array.h"

#include <array>

namespace gr::ddmcm::core {

//! Circular complex Gaussian numbers of unit power: one sequence, however it is taken.
class gaussian_noise
{
public:
    explicit gaussian_noise(std::uint64_t seed) { reseed(seed); }
    void reseed(std::uint64_t seed);

    //! Adds the next numbers, times `amplitude`, to `samples`.
    void add_to(span<cf32> samples, float amplitude);

private:
    static constexpr int batch = 512;

    std::array<std::uint32_t, 4 * group_lanes> d_state{}; //!< a generator in each lane
    std::array<cf32, batch> d_batch{};
    int d_used = batch;
};

} // namespace gr::ddmcm::core
