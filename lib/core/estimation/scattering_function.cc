// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/scattering_function.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {
namespace {

// In standard deviations of an estimate whose true value is zero.
constexpr float significant = 2.5F;
constexpr float insignificant_level = 0.03F;

void normalise(std::vector<float>& values)
{
    const float scale = 1 / total(values);
    for (float& value : values) {
        value *= scale;
    }
}

//! Weights of up to one for summing along one factor: less where noise would dominate.
void find_trust(span<const float> factor,
                span<const float> other,
                float noise,
                std::vector<float>& trust)
{
    const float scale = dot(other, other) / total(other) / noise;
    trust.resize(factor.size());
    std::transform(factor.begin(), factor.end(), trust.begin(),
                   [=](float power) { return 1 - 1 / (1 + power * scale); });
}

} // namespace

void scattering_function::guess(const std::vector<float>& delay_profile,
                                tap_range support,
                                int bins,
                                double doppler_bins)
{
    d_profile = delay_profile;
    d_support = support;
    d_spectrum.resize(bins);
    for (int bin = 0; bin < bins; ++bin) {
        const auto reach = static_cast<float>(std::min(bin, bins - bin) / doppler_bins);
        const float fourth = reach * reach * reach * reach;
        d_spectrum[bin] = 1 / (1 + fourth * fourth * fourth) + 1e-6F;
    }
    normalise(d_spectrum);
}

void scattering_function::fit(span<const float> powers, tap_range taps, float noise)
{
    Expects(length(powers) >= taps.count() * length(d_spectrum));
    fit_spectrum(powers, taps, noise);
    fit_profile(powers, taps, noise);
}

void scattering_function::fit_spectrum(span<const float> powers,
                                       tap_range taps,
                                       float noise)
{
    constexpr int reach = 2; // of the smoothing
    const int bins = length(d_spectrum);
    find_trust(span<float>(d_profile).subspan(taps.first, taps.count()), d_spectrum,
               noise, d_trust);
    d_sums.assign(bins + 2 * reach, 0.0F);
    float* __restrict sums = &d_sums[reach];
    for (int tap = 0; tap < taps.count(); ++tap) {
        const float* __restrict row = &powers[tap * bins];
        const float trust = d_trust[tap];
        for (int bin = 0; bin < bins; ++bin) {
            sums[bin] += trust * (row[bin] - noise);
        }
    }
    std::copy_n(sums + bins - reach, reach, sums - reach);
    std::copy_n(sums, reach, sums + bins);
    // A triangle over five bins averages about three independent ones.
    const float deviation =
        std::max(noise * std::sqrt(dot(d_trust, d_trust) / 3), 1e-20F);
    for (int bin = 0; bin < bins; ++bin) {
        const float* at = sums + bin;
        const float smooth = (3 * at[0] + 2 * (at[-1] + at[1]) + at[-2] + at[2]) / 9;
        d_spectrum[bin] =
            smooth > significant * deviation ? smooth : insignificant_level * deviation;
    }
    normalise(d_spectrum);
}

void scattering_function::fit_profile(span<const float> powers,
                                      tap_range taps,
                                      float noise)
{
    const int bins = length(d_spectrum);
    find_trust(d_spectrum, d_profile, noise, d_trust);
    const float share = std::max(dot(d_trust, d_spectrum), 1e-6F);
    const float floor = noise * total(d_trust);
    const float deviation =
        std::max(noise * std::sqrt(dot(d_trust, d_trust)) / share, 1e-12F);
    tap_range found{ taps.end, taps.first };
    for (int tap = taps.first; tap < taps.end; ++tap) {
        const float power =
            (dot(d_trust, powers.subspan((tap - taps.first) * bins)) - floor) / share;
        d_profile[tap] = power > deviation ? power : insignificant_level * deviation;
        if (power > 2 * significant * deviation) {
            found = { std::min(found.first, tap), tap + 1 };
        }
    }
    if (found.count() > 0) {
        d_support = { std::max(found.first - 1, taps.first),
                      std::min(found.end + 1, taps.end) };
    }
}

} // namespace gr::ddmcm::core
