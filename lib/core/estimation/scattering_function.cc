// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/scattering_function.h"

#include <volk/volk.h>

#include <numeric>

namespace gr::ddmcm::core {
namespace {

// In standard deviations of an estimate whose true value is zero.
constexpr float significant = 2.5F;
constexpr float insignificant_level = 0.1F;

float total(const std::vector<float>& values)
{
    float sum = 0;
    volk_32f_accumulator_s32f(&sum, values.data(), values.size());
    return sum;
}

float squared_norm(const std::vector<float>& values)
{
    return std::inner_product(values.begin(), values.end(), values.begin(), 0.0F);
}

} // namespace

void scattering_function::guess(const std::vector<float>& delay_profile,
                                int bins,
                                double doppler_bins)
{
    d_profile = delay_profile;
    d_support = { 0, length(d_profile) };
    d_spectrum.resize(bins);
    for (int bin = 0; bin < bins; ++bin) {
        const auto reach = static_cast<float>(std::min(bin, bins - bin) / doppler_bins);
        const float fourth = reach * reach * reach * reach;
        d_spectrum[bin] = 1 / (1 + fourth * fourth * fourth) + 1e-6F;
    }
    const float sum = total(d_spectrum);
    for (float& power : d_spectrum) {
        power /= sum;
    }
}

void scattering_function::fit(span<const float> powers, float noise)
{
    Expects(powers.size() == d_profile.size() * d_spectrum.size());
    d_evidence.resize(d_spectrum.size());
    d_information.resize(d_spectrum.size());
    fit_spectrum(powers, noise);
    normalise();
    fit_profile(powers, noise);
}

// Both fits are least squares with each power weighted by one over its variance, which is
// the square of its mean. Powers are taken in units of the noise, to stay within a
// float's range.

void scattering_function::fit_spectrum(span<const float> powers, float noise)
{
    const int bins = length(d_spectrum);
    const float unit = 1 / noise;
    set_zero(d_evidence);
    set_zero(d_information);
    float* __restrict evidence = d_evidence.data();
    float* __restrict information = d_information.data();
    for (int tap = d_support.first; tap < d_support.end; ++tap) {
        const float* row = &powers[tap * bins];
        const float level = d_profile[tap] * unit;
        for (int bin = 0; bin < bins; ++bin) {
            const float weight = 1 / (level * d_spectrum[bin] + 1);
            evidence[bin] += level * weight * weight * (row[bin] * unit - 1);
            information[bin] += level * level * weight * weight;
        }
    }
    for (int bin = 0; bin < bins; ++bin) {
        evidence[bin] /= information[bin];
    }
    // A triangle over five bins averages about three independent ones.
    const float deviation = noise / std::sqrt(3 * squared_norm(d_profile));
    const auto at = [&](int bin) {
        return evidence[bin < 0 ? bin + bins : bin >= bins ? bin - bins : bin];
    };
    for (int bin = 0; bin < bins; ++bin) {
        const float smooth =
            (3 * at(bin) + 2 * (at(bin - 1) + at(bin + 1)) + at(bin - 2) + at(bin + 2)) /
            9;
        d_spectrum[bin] =
            smooth > significant * deviation ? smooth : insignificant_level * deviation;
    }
}

void scattering_function::fit_profile(span<const float> powers, float noise)
{
    const int bins = length(d_spectrum);
    const int taps = length(d_profile);
    const float unit = 1 / noise;
    const float deviation = noise / std::sqrt(squared_norm(d_spectrum));
    float* __restrict evidence = d_evidence.data();
    float* __restrict information = d_information.data();
    tap_range found{ taps, 0 };
    for (int tap = 0; tap < taps; ++tap) {
        const float* row = &powers[tap * bins];
        const float level = d_profile[tap] * unit;
        for (int bin = 0; bin < bins; ++bin) {
            const float weight = 1 / (level * d_spectrum[bin] + 1);
            evidence[bin] = d_spectrum[bin] * weight * weight * (row[bin] * unit - 1);
            information[bin] = d_spectrum[bin] * d_spectrum[bin] * weight * weight;
        }
        const float power = noise * total(d_evidence) / total(d_information);
        d_profile[tap] = power > deviation ? power : insignificant_level * deviation;
        if (power > 2 * significant * deviation) {
            found = { std::min(found.first, tap), tap + 1 };
        }
    }
    if (found.count() > 0) {
        d_support = { std::max(found.first - 1, 0), std::min(found.end + 1, taps) };
    }
}

void scattering_function::normalise()
{
    const float sum = total(d_spectrum);
    for (float& power : d_spectrum) {
        power /= sum;
    }
    for (float& power : d_profile) {
        power *= sum;
    }
}

} // namespace gr::ddmcm::core
