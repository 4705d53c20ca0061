// SPDX-License-Identifier: GPL-3.0-or-later
#include "conditioning/carrier_excisor.h"

#include "support/vector_ops.h"

#include <algorithm>
#include <limits>

namespace gr::ddmcm::core {
namespace {

//! A notch widens until the interferer's skirt is down to this, and by one more bin.
constexpr float skirt_contrast = 3;

} // namespace

carrier_excisor::carrier_excisor(int frame, double occupancy)
    : d_rank(static_cast<int>(groups * (1 - occupancy / 2))),
      d_forward(frame, 1, fft::forward), d_inverse(frame, 1, fft::inverse),
      d_spectrum(frame), d_powers(frame)
{
    Expects(frame % groups == 0 && d_rank < groups);
    for (int n = 0; n < frame; ++n) {
        d_window.insert(d_window.end(), 2,
                        static_cast<float>((1 - std::cos(2 * pi * n / frame)) / 2));
    }
}

void carrier_excisor::transform(const cf32* samples)
{
    multiply(d_window, span<const float>(as_floats(samples), d_window.size()),
             span<float>(as_floats(d_forward.input()), d_window.size()));
    d_forward.execute_to(d_spectrum.data());
}

// Under a Hann window, a constant fills bin 0, and its two neighbours with minus half.
cf32 carrier_excisor::ignore_mean()
{
    const cf32 sum = std::exchange(d_spectrum[0], 0);
    d_spectrum[1] += sum / 2.0F;
    d_spectrum.back() += sum / 2.0F;
    return sum * (2 / static_cast<float>(frame()));
}

float carrier_excisor::measure_powers()
{
    find_powers(d_spectrum, d_powers);
    const int size = frame() / groups;
    auto& peaks = d_group_peaks;
    peaks.fill(0);
    d_group_powers.fill(0);
    for (int i = 0; i < size; ++i) {
        for (int group = 0; group < groups; ++group) {
            const float power = d_powers[group * size + i];
            d_group_powers[group] += power;
            peaks[group] = std::max(peaks[group], power);
        }
    }
    for (float& power : d_group_powers) {
        power /= static_cast<float>(size);
    }
    return *std::max_element(peaks.begin(), peaks.end());
}

float carrier_excisor::floor() const
{
    return std::max(ranked_value(d_group_powers, d_rank),
                    std::numeric_limits<float>::min());
}

span<const float> carrier_excisor::contrasts()
{
    const float peak = measure_powers();
    const float scale = 1 / std::max(floor(), 1e-12F * peak);
    volk_32f_s32f_multiply_32f(d_powers.data(), d_powers.data(), scale, d_powers.size());
    return d_powers;
}

const std::vector<notch>& carrier_excisor::find(float threshold)
{
    d_notches.clear();
    d_cuts.clear();
    const float peak = measure_powers();
    if (std::count_if(d_group_powers.begin(), d_group_powers.end(),
                      [&](float power) { return threshold * power < peak; }) <= d_rank) {
        return d_notches;
    }
    const int size = frame();
    const float usual = std::max(floor(), 1e-12F * peak);
    const int group_size = size / groups;
    const auto power = [&](int bin) {
        return d_powers[bin < 0 ? bin + size : bin < size ? bin : bin - size];
    };
    int limit = size; // the first cut may reach back past bin 0, to the last bins
    for (int bin = 0; bin < limit; ++bin) {
        if (d_group_peaks[bin / group_size] <= threshold * usual) {
            bin = bin / group_size * group_size + group_size - 1;
            continue;
        }
        if (d_powers[bin] <= threshold * usual) {
            continue;
        }
        int first = bin - 1;
        const int least = d_cuts.empty() ? bin - size / 2 : d_cuts.back().second;
        while (first > least && power(first) > skirt_contrast * usual) {
            --first;
        }
        first = std::max(first, least);
        limit = std::min(limit, first + size);
        int top = bin;
        for (; bin + 1 < limit && power(bin) > skirt_contrast * usual; ++bin) {
            top = power(bin) > power(top) ? bin : top;
        }
        d_cuts.emplace_back(first, bin + 1);
        // Exact for one steady carrier under a Hann window.
        const double below = std::sqrt(power(top - 1));
        const double above = std::sqrt(power(top + 1));
        const double centre =
            top + 2 * (above - below) / (below + 2 * std::sqrt(power(top)) + above);
        d_notches.push_back({ (first - 0.5) / size, (bin + 0.5) / size,
                              std::remainder(centre / size, 1), power(top) / usual });
    }
    return d_notches;
}

void carrier_excisor::subtract(cf32* samples)
{
    if (d_cuts.empty()) {
        return;
    }
    const int size = frame();
    std::fill_n(d_inverse.input(), size, cf32());
    for (const auto& [first, end] : d_cuts) {
        for (int bin = first; bin < end; ++bin) {
            const int place = bin < 0 ? bin + size : bin;
            d_inverse.input()[place] = d_spectrum[place];
        }
    }
    d_inverse.execute();
    mix(span<cf32>(samples, size), 1, span<const cf32>(d_inverse.output(), size),
        -1 / static_cast<float>(size));
}

} // namespace gr::ddmcm::core
