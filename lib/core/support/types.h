// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gsl/span>
#include <volk/volk_alloc.hh>

#include <cmath>
#include <complex>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

namespace gr::ddmcm::core {

using cf32 = std::complex<float>;
using cf64 = std::complex<double>;
using gsl::span;

//! A vector whose storage suits the widest SIMD loads.
template <typename T>
using aligned_vector = volk::vector<T>;

//! Samples of the same times, from each antenna.
using antenna_samples = std::vector<std::vector<cf32>>;

inline constexpr double pi = 3.14159265358979323846;

template <typename Container>
int length(const Container& items)
{
    return static_cast<int>(items.size());
}

//! The remainder in [0, modulus), also of a negative value.
constexpr int wrap(int value, int modulus)
{
    return (value % modulus + modulus) % modulus;
}

constexpr int ceil_div(int value, int divisor) { return (value + divisor - 1) / divisor; }

//! The point `turns` of the way round the unit circle.
inline cf64 phasor(double turns) { return std::polar(1.0, 2 * pi * turns); }

inline double from_db(double db) { return std::pow(10.0, db / 10); }
inline double to_db(double power) { return 10 * std::log10(power); }

//! |value|², which std::norm() takes a square root for.
inline double power_of(cf64 value)
{
    return value.real() * value.real() + value.imag() * value.imag();
}

template <typename Container>
void set_zero(Container& numbers)
{
    if (!numbers.empty()) {
        std::memset(static_cast<void*>(numbers.data()), 0,
                    numbers.size() * sizeof(numbers[0]));
    }
}

//! Complex values as interleaved real and imaginary parts.
inline float* as_floats(cf32* values) { return reinterpret_cast<float*>(values); }
inline const float* as_floats(const cf32* values)
{
    return reinterpret_cast<const float*>(values);
}

} // namespace gr::ddmcm::core
