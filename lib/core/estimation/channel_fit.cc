// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/channel_fit.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {

channel_fit::channel_fit(const waveform& wave, const tap_grid& grid, double occupancy)
    : d_model(wave, grid), d_subcarriers(wave.subcarriers),
      d_symbol_samples(wave.symbol_samples), d_occupancy(occupancy)
{
}

void channel_fit::start(span<const cf32> received,
                        const std::vector<float>& delay_profile,
                        double doppler)
{
    d_model.set_length(length(received) / d_subcarriers);
    const double bins_per_doppler =
        1.0 * d_model.bins() * d_symbol_samples / grid().nodes_per_symbol;
    d_scattering.guess(delay_profile, d_model.bins(),
                       std::max(doppler * bins_per_doppler, 1.5));
    d_range = d_scattering.support();
    d_has_estimate = false;

    d_received.assign(received.data(), received.data() + received.size());
    d_residual = d_received;
    d_change.resize(received.size());
    d_weighted.resize(received.size());
    d_cell_powers.resize(received.size());
    const int size = grid().taps * d_model.bins();
    for (auto* values : { &d_coefficients, &d_gradient, &d_direction, &d_scaled }) {
        values->resize(size);
    }
    set_zero(d_coefficients);
    d_stiffness.resize(size);
    d_preconditioner.resize(size);
}

span<cf32> channel_fit::in_range(aligned_vector<cf32>& coefficients) const
{
    return span<cf32>(coefficients)
        .subspan(d_range.first * d_model.bins(), d_range.count() * d_model.bins());
}

void channel_fit::set_symbols(span<const cf32> cells)
{
    d_model.set_symbols(cells);
    if (d_has_estimate) {
        update_residual();
    }
}

void channel_fit::update_residual()
{
    d_model.apply(d_coefficients, d_range, d_residual);
    mix(d_residual, -1, d_received, 1);
}

void channel_fit::remove(span<const cf32> shape, span<const float> weights)
{
    multiply(shape, weights, d_weighted);
    // The size's prior has unit variance, so a shape that no weight sees is left alone.
    const cf32 size =
        complex_dot(d_residual, d_weighted) / (real_dot(shape, d_weighted) + 1);
    volk_32fc_s32fc_multiply_32fc(d_change.data(), shape.data(), size, shape.size());
    mix(d_received, 1, d_change, -1);
    mix(d_residual, 1, d_change, -1);
}

void channel_fit::find_gradient(span<const float> weights, tap_range range)
{
    multiply(d_residual, weights, d_weighted);
    d_model.adjoint(d_weighted, range, d_gradient);
}

void channel_fit::refine(span<const float> weights,
                         span<const float> strengths,
                         int steps)
{
    // The frame shows only part of the series' period, and part of the band.
    const auto gain = static_cast<float>(dot(weights, strengths) * d_model.bins() /
                                         d_model.nodes() / d_occupancy);
    find_gradient(weights, { 0, grid().taps });
    if (d_has_estimate) {
        learn(weights, strengths, gain);
    }
    prepare(gain);
    descend(weights, steps);
    d_has_estimate = true;
}

void channel_fit::learn(span<const float> weights,
                        span<const float> strengths,
                        float gain)
{
    const float shown = dot(weights, strengths) / gain;
    find_powers(d_weighted, d_cell_powers);
    const float noise =
        std::max(dot(d_cell_powers, strengths) / gain / gain / shown, 1e-12F);
    d_scaled = d_coefficients;
    mix(d_scaled, 1 / std::sqrt(shown), d_gradient, 1 / gain / std::sqrt(shown));
    find_powers(d_scaled, d_stiffness);
    d_scattering.fit(d_stiffness, noise);

    const tap_range before = std::exchange(d_range, d_scattering.support());
    if (d_range.first > before.first || d_range.end < before.end) {
        std::fill_n(d_coefficients.begin(), d_range.first * d_model.bins(), cf32());
        std::fill(d_coefficients.begin() + d_range.end * d_model.bins(),
                  d_coefficients.end(), cf32());
        update_residual();
    }
}

void channel_fit::prepare(float gain)
{
    const int bins = d_model.bins();
    const float* spectrum = d_scattering.spectrum().data();
    for (int tap = d_range.first; tap < d_range.end; ++tap) {
        const float power = d_scattering.delay_profile()[tap];
        float* __restrict stiffness = &d_stiffness[(tap - d_range.first) * bins];
        float* __restrict preconditioner =
            &d_preconditioner[(tap - d_range.first) * bins];
        for (int bin = 0; bin < bins; ++bin) {
            stiffness[bin] = 1 / (power * spectrum[bin]);
            preconditioner[bin] = 1 / (gain + stiffness[bin]);
        }
    }
    volk_32f_accumulator_s32f(&d_error, d_preconditioner.data(), d_range.count() * bins);
}

void channel_fit::descend(span<const float> weights, int steps)
{
    const auto coefficients = in_range(d_coefficients);
    const auto gradient = in_range(d_gradient);
    const auto direction = in_range(d_direction);
    const auto scaled = in_range(d_scaled);
    std::fill_n(direction.data(), direction.size(), cf32());
    float last_progress = 1;
    for (int step = 0; step < steps; ++step) {
        if (step > 0) {
            find_gradient(weights, d_range);
        }
        multiply(coefficients, d_stiffness, scaled);
        mix(gradient, 1, scaled, -1);
        multiply(gradient, d_preconditioner, scaled);
        const float progress = real_dot(gradient, scaled);
        mix(direction, progress / last_progress, scaled, 1);
        last_progress = progress;

        d_model.apply(d_direction, d_range, d_change);
        multiply(d_change, weights, d_weighted);
        multiply(direction, d_stiffness, scaled);
        const float stride =
            (real_dot(d_residual, d_weighted) - real_dot(coefficients, scaled)) /
            (real_dot(d_change, d_weighted) + real_dot(direction, scaled));
        if (!std::isfinite(stride)) {
            return;
        }
        mix(coefficients, 1, direction, stride);
        mix(d_residual, 1, d_change, -stride);
    }
}

} // namespace gr::ddmcm::core
