// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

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
            add(samples.first(1));
            d_power = d_count > 0 ? d_energy / d_count : 1;
            return 1;
        }
        if (d_position == stretch) {
            d_position = 0;
            d_power = d_energy / d_count;
            if (d_count > memory) {
                d_count /= 2;
                d_energy = d_power * d_count;
            }
        }
        const int count = std::min(length(samples), stretch - d_position);
        add(samples.first(count));
        d_position += count;
        return count;
    }

    double power() const { return d_power; }

private:
    static constexpr int stretch = 256;
    static constexpr int memory = 1 << 20;

    void add(span<const cf32> samples)
    {
        double energy = d_energy;
        int count = d_count;
        for (const cf32 sample : samples) {
            const float power =
                sample.real() * sample.real() + sample.imag() * sample.imag();
            if (power > 0 && std::isfinite(power)) {
                energy += power;
                ++count;
            }
        }
        d_energy = energy;
        d_count = count;
    }

    double d_energy = 0;
    int d_count = 0;
    int d_position = 0;
    double d_power = 1;
};

} // namespace gr::ddmcm::core
