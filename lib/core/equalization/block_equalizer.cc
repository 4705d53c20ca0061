// SPDX-License-Identifier: GPL-3.0-or-later
#include "equalization/block_equalizer.h"

#include <numeric>

namespace gr::ddmcm::core {

block_equalizer::block_equalizer(block_filter kind, int cells, int radius)
    : d_kind(kind), d_cells(cells), d_radius(radius), d_width(4 * radius),
      d_factor(cells * (d_width + 1)), d_inverse(d_factor.size()), d_solution(cells),
      d_forward(cells, 2, fft::forward), d_backward(cells, 1, fft::inverse),
      d_estimates(cells), d_errors(cells), d_observed(group_lanes * cells),
      d_gains(d_observed.size())
{
}

symbol_system block_equalizer::reduce(const symbol_system& block, int lane)
{
    const double noise =
        block.covariance.front().real() + block.white_power + double{ noise_floor };
    if (d_kind == block_filter::full_mmse) {
        solve_in_time(block, noise);
    } else {
        solve_in_frequency(block, noise);
    }
    // An estimate of error e is (1 - e) s, plus a disturbance of power e (1 - e).
    const auto observed = span<cf32>(d_observed).subspan(lane * d_cells, d_cells);
    const auto gains = span<cf32>(d_gains).subspan(lane * d_cells, d_cells);
    for (int k = 0; k < d_cells; ++k) {
        const double share = std::max(1 - d_errors[k], 1e-12);
        const double deviation = std::sqrt(d_errors[k] * share);
        observed[k] = cf32(d_estimates[k] / deviation);
        gains[k] = static_cast<float>(share / deviation);
    }
    return { observed, gains, d_unit_noise, 0 };
}

// Equation (4), in the time domain. It is exact, though it never forms a dense matrix.
void block_equalizer::solve_in_time(const symbol_system& block, double noise)
{
    form_normal_equations(block, noise);
    factor_and_solve();
    invert_within_band();
    for (int k = 0; k < d_cells; ++k) {
        d_estimates[k] = d_solution[place(k)];
        d_errors[k] = noise * row(d_inverse, place(k))[place(k)].real();
    }
}

void block_equalizer::form_normal_equations(const symbol_system& block, double noise)
{
    set_zero(d_factor);
    set_zero(d_solution);
    int places[2 * max_ici_radius + 1];
    cf64 gains[2 * max_ici_radius + 1];
    for (int sample = 0; sample < d_cells; ++sample) {
        row(d_factor, sample)[sample] += noise;
        for (int i = 0; i <= 2 * d_radius; ++i) {
            const int cell = wrap(sample + d_radius - i, d_cells);
            places[i] = place(cell);
            gains[i] = block.band[i * d_cells + cell];
            d_solution[places[i]] += conj(gains[i]) * cf64(block.observed[sample]);
            for (int j = 0; j <= i; ++j) {
                const auto [first, second] =
                    places[i] < places[j] ? std::pair(i, j) : std::pair(j, i);
                row(d_factor, places[first])[places[second]] +=
                    conj(gains[first]) * gains[second];
            }
        }
    }
}

void block_equalizer::factor_and_solve()
{
    for (int i = 0; i < d_cells; ++i) {
        cf64* own = row(d_factor, i);
        const double inverse = 1 / own[i].real();
        for (int j = i + 1; j < row_end(i); ++j) {
            const cf64 multiple = conj(own[j]) * inverse;
            cf64* later = row(d_factor, j);
            for (int k = j; k < row_end(i); ++k) {
                later[k] -= multiple * own[k];
            }
            d_solution[j] -= multiple * d_solution[i];
            own[j] = conj(multiple);
        }
        d_solution[i] *= inverse;
    }
    for (int i = d_cells - 1; i >= 0; --i) {
        for (int j = i + 1; j < row_end(i); ++j) {
            d_solution[i] -= row(d_factor, i)[j] * d_solution[j];
        }
    }
}

// Takahashi's recursion: the inverse Z obeys U Z = D⁻¹ U⁻ᴴ, which is lower triangular.
void block_equalizer::invert_within_band()
{
    for (int i = d_cells - 1; i >= 0; --i) {
        const cf64* factor = row(d_factor, i);
        for (int j = row_end(i) - 1; j >= i; --j) {
            cf64 entry = j == i ? 1 / factor[i].real() : 0;
            for (int k = i + 1; k < row_end(i); ++k) {
                entry -= factor[k] *
                         (k <= j ? row(d_inverse, k)[j] : conj(row(d_inverse, j)[k]));
            }
            row(d_inverse, i)[j] = entry;
        }
    }
}

// It knows each tap's mean over the block, and takes the tap's changes for noise.
void block_equalizer::solve_in_frequency(const symbol_system& block, double noise)
{
    const double n = d_cells;
    std::copy_n(block.observed.data(), d_cells, d_forward.input(0));
    for (int i = 0; i <= 2 * d_radius; ++i) {
        const auto gains = block.band.subspan(i * d_cells, d_cells);
        const cf64 mean =
            std::accumulate(gains.begin(), gains.end(), cf64(),
                            [](cf64 sum, cf64 gain) { return sum + gain; }) /
            n;
        for (const cf64 gain : gains) {
            noise += power_of(gain - mean) / n;
        }
        d_forward.input(1)[wrap(i - d_radius, d_cells)] = cf32(mean);
    }
    d_forward.execute();
    double error = 0;
    for (int bin = 0; bin < d_cells; ++bin) {
        const cf64 response = d_forward.output(1)[bin];
        const double weight = 1 / ((power_of(response) + noise) * n);
        d_backward.input()[bin] =
            cf32(conj(response) * weight) * d_forward.output(0)[bin];
        error += noise * weight;
    }
    d_backward.execute();
    std::copy_n(d_backward.output(), d_cells, d_estimates.begin());
    std::fill(d_errors.begin(), d_errors.end(), error);
}

} // namespace gr::ddmcm::core
