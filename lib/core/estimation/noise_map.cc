// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/noise_map.h"

#include "support/vector_ops.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

//! The uncertainty is that of a mean channel, and a cell's own may be this much stronger.
constexpr float strong_cell = 2.5F;

} // namespace

void noise_map::start(span<const float> known)
{
    d_known = known;
    d_extra.assign(known.begin(), known.end());
}

void noise_map::add_up(aligned_vector<float>& values, const shape& around)
{
    const int n = d_subcarriers;
    const int symbols = length(values) / n;
    if (around.symbols > 0) {
        // In double precision, or what leaves the sum would drown what stays.
        d_running.assign(n, 0);
        d_sums.resize(values.size());
        for (int symbol = -std::min(around.symbols, symbols); symbol < symbols;
             ++symbol) {
            const int joins = symbol + std::min(around.symbols, symbols);
            const int leaves = symbol - around.symbols - 1;
            for (int k = 0; joins < symbols && k < n; ++k) {
                d_running[k] += values[joins * n + k];
            }
            for (int k = 0; leaves >= 0 && k < n; ++k) {
                d_running[k] -= values[leaves * n + k];
            }
            if (symbol >= 0) {
                std::copy(d_running.begin(), d_running.end(), &d_sums[symbol * n]);
            }
        }
        values.swap(d_sums);
    }
    for (int first = 0; around.carriers > 0 && first < length(values); first += n) {
        const auto row = span<float>(values).subspan(first, n);
        if (around.carriers >= n / 2) {
            std::fill_n(row.data(), n, total(row));
            continue;
        }
        d_sums.assign(row.begin(), row.end());
        const span<const float> own(d_sums);
        for (int apart = 1; apart <= around.carriers; ++apart) {
            mix(row.first(n - apart), 1, own.subspan(apart), 1);
            mix(row.subspan(apart), 1, own, 1);
        }
    }
}

void noise_map::fit(span<const float> powers, span<const float> uncertainty, float usual)
{
    const int cells = length(powers);
    start(d_known);
    d_extra.resize(cells);
    for (const shape& around :
         { shape{ 0, 0, 11 }, shape{ 1, 1, 6.5F }, shape{ 7, 0, 6 },
           shape{ 0, d_subcarriers, 5 }, shape{ cells, 0, 4.5F } }) {
        d_excess.resize(cells);
        d_weights.resize(cells);
        float* __restrict extra = d_extra.data();
        const float* __restrict power = powers.data();
        const float* __restrict doubt = uncertainty.data();
        // A power's standard deviation is its mean, so these are inverse variances.
        for (int cell = 0; cell < cells; ++cell) {
            const float expected = usual + strong_cell * doubt[cell] + extra[cell];
            d_weights[cell] = 1 / (expected * expected);
            d_excess[cell] = d_weights[cell] * (power[cell] - expected);
        }
        add_up(d_excess, around);
        add_up(d_weights, around);
        for (int cell = 0; cell < cells; ++cell) {
            const float excess = d_excess[cell];
            const float weight = std::max(d_weights[cell], 1e-12F);
            const bool is_hit = excess > around.significance * std::sqrt(weight);
            extra[cell] += is_hit ? excess / weight : 0;
        }
    }
}

} // namespace gr::ddmcm::core
