// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

namespace gr::ddmcm::core {

//! The value is the number of bits in a point.
enum class modulation { bpsk = 1, qpsk = 2, qam16 = 4, qam64 = 6 };

//! L-values are kept within ± this: odds of 1 in 2.6e10.
inline constexpr float llr_limit = 24;

/*!
 * Gray-mapped square QAM of unit energy. Even bits set the real part and odd bits the
 * imaginary. With σ = 1 - 2·bit, an axis is, in units of unit(),
 * σ0, σ0 (2 - σ1) or σ0 (4 - σ1 (2 - σ2)).
 */
class constellation
{
public:
    explicit constellation(modulation kind) : d_bits(static_cast<int>(kind))
    {
        const int levels = 1 << axis_bits();
        d_unit = static_cast<float>(std::sqrt(3.0 / (axes() * (levels * levels - 1))));
        for (int label = 0; label < 1 << d_bits; ++label) {
            int axis_labels[2] = {};
            for (int bit = 0; bit < d_bits; ++bit) {
                axis_labels[bit % 2] |= (label >> bit & 1) << bit / 2;
            }
            d_points.emplace_back(level(axis_labels[0]),
                                  axes() == 2 ? level(axis_labels[1]) : 0);
        }
    }

    modulation kind() const { return static_cast<modulation>(d_bits); }
    int bits() const { return d_bits; }
    int axes() const { return d_bits == 1 ? 1 : 2; }
    int axis_bits() const { return d_bits / axes(); }
    //! Half the distance between neighbouring points.
    float unit() const { return d_unit; }

    //! The amplitude on one axis. The axis's first bit is the lowest of `label`.
    float level(int label) const
    {
        int units = 0;
        for (int bit = axis_bits() - 1; bit >= 0; --bit) {
            units =
                (1 - 2 * (label >> bit & 1)) * ((1 << (axis_bits() - 1 - bit)) - units);
        }
        return d_unit * static_cast<float>(units);
    }

    //! The point for bits() bits, one in each byte's lowest place.
    cf32 map(const std::uint8_t* bits) const
    {
        int label = 0;
        for (int bit = 0; bit < d_bits; ++bit) {
            label |= (bits[bit] & 1) << bit;
        }
        return d_points[label];
    }

private:
    int d_bits;
    float d_unit;
    std::vector<cf32> d_points;
};

} // namespace gr::ddmcm::core
