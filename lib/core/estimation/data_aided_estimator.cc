// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/data_aided_estimator.h"

#include "support/simd.h"
#include "support/vector_ops.h"

#include <numeric>

namespace gr::ddmcm::core {
namespace {

constexpr float least_disturbance = 1e-5F;
//! Of the symbols. With more, their samples do not show which peaks were cut.
constexpr float most_variance_to_declip = 0.3F;

/*!
 * Taps before and after the design's: for an echo 1.75 times as late, and for fractional
 * delays, timing errors and clock drift. Half of the subcarriers would be too many: the
 * preamble cannot tell such delays apart.
 */
int tap_margin(const waveform& wave, const channel_statistics& design)
{
    return std::min(std::max(8, 3 * design.taps() / 8 + 2),
                    std::max(wave.subcarriers / 4, 1));
}

tap_range usable_taps(const waveform& wave, const channel_statistics& design)
{
    return { 0, design.taps() + 2 * tap_margin(wave, design) };
}

tap_grid grid_for(const waveform& wave, const channel_statistics& design)
{
    // Straight lines between nodes 0.65 radians apart are right to about -40 dB. A
    // channel that needs more than 8 a symbol cannot be estimated at all.
    const int nodes =
        static_cast<int>(std::ceil(2 * pi * design.doppler * wave.symbol_samples / 0.65));
    return { -tap_margin(wave, design),
             std::max(usable_taps(wave, design).end, group_lanes),
             std::clamp(nodes, 2, std::min(wave.symbol_samples, 8)) };
}

//! The design's profile, with a tenth of the power spread over all the taps.
std::vector<float> widened_profile(const channel_statistics& design, const tap_grid& grid)
{
    std::vector<float> profile(grid.taps, 0.1F / static_cast<float>(grid.taps));
    for (int tap = 0; tap < design.taps(); ++tap) {
        profile[tap - grid.first_delay] +=
            0.9F * static_cast<float>(design.tap_powers[tap]);
    }
    return profile;
}

} // namespace

data_aided_estimator::data_aided_estimator(const waveform& wave,
                                           const channel_statistics& design,
                                           int ici_radius,
                                           const std::vector<int>& used_carriers)
    : d_subcarriers(wave.subcarriers), d_symbol_samples(wave.symbol_samples),
      d_radius(ici_radius), d_doppler(design.doppler),
      d_interference(wave, design, ici_radius),
      d_design_profile(widened_profile(design, grid_for(wave, design))),
      d_is_used(d_subcarriers), d_fit(wave,
                                      grid_for(wave, design),
                                      usable_taps(wave, design),
                                      1.0 * length(used_carriers) / d_subcarriers),
      d_coupling(wave, grid(), ici_radius), d_noise_map(d_subcarriers),
      d_limiter(d_subcarriers, used_carriers),
      d_bands(group_lanes * d_coupling.band_size()), d_data(d_subcarriers),
      d_product(d_subcarriers), d_observed(group_lanes * d_subcarriers),
      d_row_gains(d_subcarriers)
{
    const auto profile = d_interference.profile(0);
    for (int offset = -ici_radius; offset <= ici_radius; ++offset) {
        d_leakage.push_back(static_cast<float>(profile[wrap(offset, d_subcarriers)]));
    }
    for (const int carrier : used_carriers) {
        d_is_used[carrier] = 1;
    }
}

void data_aided_estimator::start(const frame_format& format,
                                 const received_cells& received,
                                 const channel_hint& hint)
{
    d_format = &format;
    begin(format.known, received, hint);
    for (const int cell : format.data_cells) {
        d_variance[cell] = 1;
    }
}

void data_aided_estimator::start_known(span<const cf32> cells,
                                       const received_cells& received,
                                       const channel_hint& hint)
{
    d_format = nullptr;
    begin(cells, received, hint);
}

void data_aided_estimator::begin(span<const cf32> cells,
                                 const received_cells& received,
                                 const channel_hint& hint)
{
    Expects(received.values.size() == cells.size());
    d_dc_shape = received.dc_shape;
    d_noise_map.start(received.extra_noise);
    d_knows_data = d_seeks_interference = d_has_estimate = false;
    auto profile = d_design_profile;
    for (int tap = 0; tap < length(hint.delay_profile); ++tap) {
        profile[tap] = 0.1F * profile[tap] + 0.9F * hint.delay_profile[tap];
    }
    // With room for what is left of a carrier offset, as far as pilots can tell it apart.
    const tap_range support = hint.delay_profile.empty() ? d_fit.usable() : hint.support;
    d_fit.start(received.values, profile, support,
                std::min(std::min(d_doppler, hint.most_doppler) + 0.04 / d_subcarriers,
                         0.45 / d_symbol_samples));
    for (auto* values :
         { &d_variance, &d_strengths, &d_uncertainty, &d_weights, &d_powers }) {
        values->resize(cells.size());
    }
    d_mean.assign(cells.data(), cells.data() + cells.size());
    set_zero(d_variance);
    d_disturbance = std::max(hint.noise_power, least_disturbance) +
                    static_cast<float>(d_interference.out_of_target());
    d_is_stale = true;
}

void data_aided_estimator::listen(turbo_loop& loop)
{
    loop.soft_symbols(d_mean, d_variance);
    d_knows_data = true;
    d_is_stale = true;
}

void data_aided_estimator::listen(span<const std::uint8_t> info_bits)
{
    d_format->fill(info_bits, d_mean);
    d_knows_data = true;
    set_zero(d_variance);
    d_is_stale = true;
}

void data_aided_estimator::spread_by_design(span<const float> powers,
                                            span<float> out) const
{
    const int n = d_subcarriers;
    const int inner = length(powers) - 2 * d_radius;
    // The frame as one row is right but for the ends of each symbol, which wrap round.
    std::fill_n(out.data(), out.size(), 0.0F);
    for (int offset = -d_radius; offset <= d_radius; ++offset) {
        mix(out.subspan(d_radius, inner), 1, powers.subspan(d_radius - offset),
            d_leakage[d_radius + offset]);
    }
    for (int end = -d_radius; end < d_radius; ++end) {
        const int k = wrap(end, n);
        for (int offset = -d_radius; offset <= d_radius; ++offset) {
            const float* __restrict from = &powers[wrap(k - offset, n)];
            float* __restrict to = &out[k];
            const float leakage = d_leakage[d_radius + offset];
            for (int first = 0; first < length(powers); first += n) {
                to[first] = (offset == -d_radius ? 0 : to[first]) + leakage * from[first];
            }
        }
    }
}

void data_aided_estimator::take_symbols()
{
    find_powers(d_mean, d_powers);
    spread_by_design(d_powers, d_strengths);
    spread_by_design(d_variance, d_uncertainty);
    d_mean_variance = total(d_variance) / static_cast<float>(d_variance.size());
    distortion distort;
    if (d_format != nullptr && d_format->peak_db &&
        d_mean_variance < most_variance_to_declip) {
        distort = [&](span<cf32> signal) {
            d_limiter.limit(signal, *d_format->peak_db, d_mean_variance);
        };
    }
    d_fit.set_symbols(d_mean, distort);
}

void data_aided_estimator::find_weights()
{
    const int n = d_subcarriers;
    const auto extra = d_noise_map.extra();
    d_symbol_gains.clear();
    for (int first = 0; first < length(d_weights); first += n) {
        const float* __restrict uncertainty = &d_uncertainty[first];
        float* __restrict weights = &d_weights[first];
        for (int k = 0; k < n; ++k) {
            weights[k] = d_is_used[k] / (d_disturbance + uncertainty[k]);
        }
        for (int k = 0; !extra.empty() && k < n; ++k) {
            weights[k] /= 1 + weights[k] * extra.data()[first + k];
        }
        d_symbol_gains.push_back(dot(span<float>(d_weights).subspan(first, n),
                                     span<float>(d_strengths).subspan(first, n)));
    }
    // The next symbol is not in the model, but reaches this one.
    if (d_format == nullptr) {
        std::fill(d_weights.end() - n, d_weights.end(), 0.0F);
    }
    // A few symbols that say far more than the rest, as a preamble does, would slow the
    // conjugate gradients down tenfold.
    const int symbols = length(d_symbol_gains);
    std::copy_n(d_symbol_gains.begin(), symbols, d_powers.begin());
    const auto high = d_powers.begin() + 3 * symbols / 4;
    std::nth_element(d_powers.begin(), high, d_powers.begin() + symbols);
    for (int symbol = 0; symbol < symbols; ++symbol) {
        if (const float share = 1.2F * *high / d_symbol_gains[symbol]; share < 1) {
            volk_32f_s32f_multiply_32f(&d_weights[symbol * n], &d_weights[symbol * n],
                                       share, n);
        }
    }
}

void data_aided_estimator::refine(const fit_effort& effort)
{
    const flush_subnormals guard;
    if (std::exchange(d_is_stale, false)) {
        take_symbols();
    }
    if (!std::exchange(d_has_estimate, true) && d_seeks_interference) {
        // The residual is still the whole signal, so only what is louder stands out.
        find_powers(d_fit.residual(), d_powers);
        std::copy(d_strengths.begin(), d_strengths.end(), d_weights.begin());
        mix(d_weights, 1, d_uncertainty, 1);
        d_noise_map.fit(d_powers, d_weights, d_disturbance + 0.2F);
    }
    find_weights();
    d_fit.refine(d_weights, d_strengths, effort);
    if (!d_dc_shape.empty()) {
        d_fit.remove(d_dc_shape, 1 / static_cast<float>(d_dc_shape.size()), d_weights);
    }
    measure_disturbance();
}

void data_aided_estimator::measure_disturbance()
{
    find_powers(d_fit.residual(), d_powers);
    if (d_seeks_interference) {
        d_noise_map.fit(d_powers, d_uncertainty, d_disturbance);
        find_weights();
        find_powers(d_fit.residual(), d_powers);
    }
    d_fit.undo_leverage(d_weights, d_strengths, d_powers);
    if (const auto extra = d_noise_map.extra(); !extra.empty()) {
        mix(d_powers, 1, extra, -1);
    }
    volk_32f_x2_subtract_32f(d_powers.data(), d_powers.data(), d_uncertainty.data(),
                             d_powers.size());
    multiply(d_powers, d_weights, d_powers);
    const float excess = dot(d_powers, d_weights);
    multiply(d_uncertainty, d_weights, d_powers);
    // The uncertain part is only predicted, so the rest cannot be known to be far less.
    const float measured =
        std::max(excess, 0.1F * dot(d_powers, d_weights)) / dot(d_weights, d_weights);
    if (std::isfinite(measured)) {
        d_disturbance = std::max(measured, least_disturbance);
    }
}

float data_aided_estimator::noise_power() const
{
    const float interference =
        d_mean_variance * static_cast<float>(d_interference.out_of_target());
    return std::max(d_disturbance - interference, d_disturbance / 4) *
           static_cast<float>(d_subcarriers) / static_cast<float>(d_symbol_samples);
}

span<const cf32> data_aided_estimator::taps()
{
    return d_fit.taps().subspan(grid().taps, length(d_mean) / d_subcarriers *
                                                 grid().nodes_per_symbol * grid().taps);
}

std::vector<int> data_aided_estimator::jammed_carriers() const
{
    const cf32* residual = d_fit.residual().data();
    std::vector<int> jammed;
    for (int k = 0; k < d_subcarriers; ++k) {
        double excess = 0;
        for (int cell = k; d_is_used[k] == 0 && cell < length(d_mean);
             cell += d_subcarriers) {
            excess += power_of(residual[cell]) -
                      4 * (d_uncertainty[cell] + d_disturbance + d_fit.error());
        }
        if (excess > 0) {
            jammed.push_back(k);
        }
    }
    return jammed;
}

void data_aided_estimator::observe(int symbol, span<const cf32> band, span<cf32> observed)
{
    const int n = d_subcarriers;
    std::copy_n(&d_fit.residual()[symbol * n], n, observed.data());
    if (!d_knows_data) {
        return;
    }
    std::copy_n(&d_mean[symbol * n], n, d_data.begin());
    mix(d_data, 1, span<const cf32>(d_format->known).subspan(symbol * n, n), -1);
    for (int offset = -d_radius; offset <= d_radius; ++offset) {
        multiply(d_data, band.subspan((d_radius + offset) * n, n), d_product);
        const int split = wrap(offset, n);
        mix(observed.subspan(split), 1, d_product, 1);
        mix(observed.first(split), 1, span<cf32>(d_product).last(split), 1);
    }
}

void data_aided_estimator::even_out(int symbol, span<cf32> band, span<cf32> observed)
{
    const int n = d_subcarriers;
    const auto extra = d_noise_map.extra().subspan(symbol * n, n);
    const float usual = d_disturbance + d_fit.error();
    std::transform(extra.begin(), extra.end(), d_row_gains.begin(),
                   [=](float more) { return std::sqrt(usual / (usual + more)); });
    const span<const float> gains(d_row_gains);
    multiply(observed, gains, observed);
    for (int offset = -d_radius; offset <= d_radius; ++offset) {
        const auto diagonal = band.subspan((d_radius + offset) * n, n);
        const int split = wrap(offset, n);
        multiply(diagonal.first(n - split), gains.subspan(split), diagonal);
        multiply(diagonal.last(split), gains, diagonal.last(split));
    }
}

void data_aided_estimator::inform(turbo_loop& loop, int antenna, float doubt)
{
    const flush_subnormals guard;
    const int n = d_subcarriers;
    const int band_size = d_coupling.band_size();
    const auto covariance = d_interference.covariance(noise_power(), d_mean_variance);
    const auto taps = d_fit.taps();
    const auto jammed = jammed_carriers();
    loop.load(
        [&](int symbol, int lane) {
            const auto band = span<cf32>(d_bands).subspan(lane * band_size, band_size);
            const auto observed = span<cf32>(d_observed).subspan(lane * n, n);
            const auto own_taps =
                taps.subspan(symbol * grid().nodes_per_symbol * grid().taps);
            d_coupling.to_band(d_coupling.tap_sums(own_taps, d_fit.range()), band);
            observe(symbol, band, observed);
            if (!d_noise_map.extra().empty()) {
                even_out(symbol, band, observed);
            }
            for (const int row : jammed) {
                observed[row] = 0;
                for (int offset = -d_radius; offset <= d_radius; ++offset) {
                    band[(d_radius + offset) * n + wrap(row - offset, n)] = 0;
                }
            }
            return symbol_system{ observed, band, covariance, d_fit.error() + doubt };
        },
        antenna);
}

} // namespace gr::ddmcm::core
