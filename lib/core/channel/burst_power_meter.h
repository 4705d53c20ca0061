// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

#include <array>
#include <numeric>

namespace gr::ddmcm::core {

/*!
 * The mean power of a stream while it is on: exact zeros, NaN and infinities do not
 * count. It reads 1 until a signal comes, and remembers about the last million samples.
 *
 * The reading changes only at places that the stream itself fixes, so it does not depend
 * on how the stream is cut: at each of the first samples, then once in a stretch.
 */
class burst_power_meter
{
public:
    //! Takes one or more samples from the front, and says how many power() now holds for.
    int measure(span<const cf32> samples)
    {
        if (d_count < stretch) {
            d_pending[0] = samples[0];
            add(1);
            d_power = d_count > 0 ? d_energy / d_count : 1;
            return 1;
        }
        if (d_position == stretch) {
            add(std::exchange(d_position, 0));
            d_power = d_energy / d_count;
            if (d_count > memory) {
                d_count /= 2;
                d_energy = d_power * d_count;
            }
        }
        const int count = std::min(length(samples), stretch - d_position);
        std::copy_n(samples.data(), count, &d_pending[d_position]);
        d_position += count;
        return count;
    }

    double power() const { return d_power; }

private:
    static constexpr int stretch = 256;
    static constexpr int memory = 1 << 20;

    void add(int count)
    {
        constexpr int ways = 8; // separate sums, which the compiler can vectorise
        std::array<float, ways> energies{};
        std::array<int, ways> counts{};
        const float* parts = as_floats(d_pending.data());
        std::fill_n(d_pending.begin() + count, wrap(-count, ways), cf32());
        for (int first = 0; first < count; first += ways) {
#pragma GCC unroll 1
            for (int way = 0; way < ways; ++way, parts += 2) {
                const float power = parts[0] * parts[0] + parts[1] * parts[1];
                const bool is_on = (power > 0) & (power < 1e36F);
                energies[way] += is_on ? power : 0;
                counts[way] += is_on ? 1 : 0;
            }
        }
        d_energy = std::accumulate(energies.begin(), energies.end(), d_energy);
        d_count = std::accumulate(counts.begin(), counts.end(), d_count);
    }

    std::array<cf32, stretch> d_pending;
    double d_energy = 0;
    int d_count = 0;
    int d_position = 0;
    double d_power = 1;
};

} // namespace gr::ddmcm::core
