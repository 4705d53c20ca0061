// SPDX-License-Identifier: GPL-3.0-or-later
#include "conditioning/extrapolation.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

constexpr int predictor_order = 32;
constexpr int fitted_samples = 384;

//! Burg's method, which is always stable. Sample n is about -Σ a[i] x[n - i], from i = 1.
std::vector<cf64> fit_predictor(span<const cf32> samples)
{
    std::vector<cf64> forward(samples.begin(), samples.end());
    std::vector<cf64> backward = forward;
    std::vector<cf64> a{ 1 };
    for (int order = 1; order <= std::min(predictor_order, length(samples) / 4);
         ++order) {
        cf64 cross;
        double energy = 1e-30;
        for (int n = order; n < length(samples); ++n) {
            cross += forward[n] * std::conj(backward[n - 1]);
            energy += power_of(forward[n]) + power_of(backward[n - 1]);
        }
        const cf64 reflection = -2.0 * cross / energy;
        for (int n = length(samples) - 1; n >= order; --n) {
            backward[n] = backward[n - 1] + std::conj(reflection) * forward[n];
            forward[n] += reflection * backward[n - 1];
        }
        a.emplace_back();
        const auto last = a;
        for (int i = 1; i <= order; ++i) {
            a[i] += reflection * std::conj(last[order - i]);
        }
    }
    return a;
}

void predict_end(span<cf32> samples, int margin)
{
    const int end = length(samples) - margin;
    const int count = std::min(fitted_samples, end - margin);
    const auto a = fit_predictor(samples.subspan(end - count, count));
    for (cf32* next = samples.data() + end; next < samples.data() + samples.size();
         ++next) {
        cf64 sum;
        for (int i = 1; i < length(a); ++i) {
            sum -= a[i] * cf64(next[-i]);
        }
        *next = cf32(sum);
    }
}

} // namespace

void extrapolate(span<cf32> samples, int margin)
{
    for (int end = 0; end < 2; ++end) {
        predict_end(samples, margin);
        std::reverse(samples.begin(), samples.end());
    }
}

} // namespace gr::ddmcm::core
