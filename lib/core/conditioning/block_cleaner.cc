// SPDX-License-Identifier: GPL-3.0-or-later
#include "conditioning/block_cleaner.h"

#include "conditioning/extrapolation.h"
#include "conditioning/gain_steps.h"
#include "conditioning/keyed_carrier.h"
#include "support/simd.h"
#include "support/vector_ops.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

constexpr float wild_power = 1e4F; //!< over the block's usual one

// A bin of a Rayleigh-faded signal exceeds z times the floor with probability about
// exp(-1.7 √z).
constexpr float sure_contrast = 120;
constexpr float cut_contrast = 45;
//! Of a steady carrier's mean contrast, over that of the bins just beyond its skirt.
constexpr float line_contrast = 4;

//! Calls visit(first) for frames that overlap by half, and cover `count` samples.
template <typename Visit>
void for_each_inner_frame(int count, int frame, Visit visit)
{
    for (int first = 0; first + frame / 2 < count; first += frame / 2) {
        visit(std::min(first, count - frame));
    }
}

} // namespace

double standardise(span<cf32> samples, double power)
{
    const auto [total, energy, peak] = sum_up(samples);
    const cf64 mean = total / static_cast<double>(samples.size());
    const double found = energy / length(samples) - power_of(mean);
    const bool is_silent = !(found > 1e-13 * power_of(mean));
    const auto gain = static_cast<float>(is_silent ? 0 : std::sqrt(power / found));
    std::transform(samples.data(), samples.data() + samples.size(), samples.data(),
                   [gain, dc = cf32(mean)](cf32 sample) { return (sample - dc) * gain; });
    return is_silent ? 0 : found;
}

block_cleaner::block_cleaner(const signal_shape& wanted)
    : d_cycle(wanted.cycle), d_blanker(wanted)
{
    for (const int frame : { 128, 256, 512, 1024, 2048 }) {
        d_excisors.emplace_back(frame, wanted.occupancy);
    }
}

double block_cleaner::bring_into_range(span<const cf32> input, span<cf32> output)
{
    std::array<float, 32> sizes{};
    for (int i = 0; i < length(sizes); ++i) {
        const cf32 sample = input[(2 * i + 1) * input.size() / (2 * sizes.size())];
        sizes[i] = std::max(std::abs(sample.real()), std::abs(sample.imag()));
    }
    std::sort(sizes.begin(), sizes.end());
    const float usual = sizes[3 * sizes.size() / 4];
    const auto gain = static_cast<float>(
        std::clamp(1 / (usual > 0 ? usual : std::sqrt(sum_up(input).peak)), 1e-37, 1e37));
    scale(input, gain, output);
    if (!(real_dot(output, output) < wild_power) && !(sum_up(output).peak < wild_power)) {
        for (int n = 0; n < length(output); ++n) {
            if (!(power_of(output[n]) < wild_power)) {
                output[n] = 0;
                d_repairs.blanked.push_back(n);
            }
        }
    }
    return gain;
}

// Again and again, since each impulse hides smaller ones beside it.
bool block_cleaner::blank_impulses(span<cf32> samples)
{
    int rounds = 0;
    for (; d_blanker.examine(samples) && rounds < 3; ++rounds) {
        d_blanker.blank(samples, d_repairs.blanked);
    }
    return rounds > 0;
}

bool block_cleaner::has_carriers(span<const cf32> samples)
{
    carrier_excisor& excisor = usual_excisor();
    const int size = excisor.frame();
    if (length(samples) < size) {
        return false;
    }
    d_mean_contrasts.assign(size, 0);
    int frames = 0;
    int sure = 0;
    for_each_inner_frame(length(samples), size, [&](int first) {
        excisor.transform(&samples[first]);
        const auto contrasts = excisor.contrasts();
        sure +=
            static_cast<int>(std::count_if(contrasts.data(), contrasts.data() + size,
                                           [](float z) { return z > sure_contrast; }));
        mix(d_mean_contrasts, 1, contrasts, 1);
        ++frames;
    });
    // The mean of few frames is noisy.
    const float least = line_contrast + 80 / static_cast<float>(frames);
    const auto sum = [&](int bin) { return d_mean_contrasts[wrap(bin, size)]; };
    for (int bin = 0; bin < size; ++bin) {
        if (sum(bin) > least * static_cast<float>(frames) &&
            2 * sum(bin) > least * (sum(bin - 3) + sum(bin + 3))) {
            return true;
        }
    }
    return sure > 0;
}

/*!
 * Long frames suit steady carriers, and short ones keyed or hopping carriers. The mean of
 * the logarithm of the spectrum is least where the interference covers the fewest bins.
 */
carrier_excisor& block_cleaner::sharpest_excisor(span<const cf32> samples)
{
    carrier_excisor* best = &usual_excisor();
    double least = INFINITY;
    for (carrier_excisor& excisor : d_excisors) {
        if (excisor.frame() > std::max(length(samples) / 2, usual_excisor().frame())) {
            break;
        }
        double cost = 0;
        int bins = 0;
        for_each_inner_frame(length(samples), excisor.frame(), [&](int first) {
            excisor.transform(&samples[first]);
            const auto contrasts = excisor.contrasts();
            std::for_each(contrasts.data(), contrasts.data() + contrasts.size(),
                          [&](float z) { cost += z > 8 ? std::log(z / 8) : 0; });
            bins += excisor.frame();
        });
        if (cost / bins < least) {
            least = cost / bins;
            best = &excisor;
        }
    }
    return *best;
}

void block_cleaner::excise(carrier_excisor& excisor, span<cf32> samples)
{
    const int frame = excisor.frame();
    d_extended.resize(samples.size() + 2 * frame);
    std::copy_n(samples.data(), samples.size(), &d_extended[frame]);
    extrapolate(d_extended, frame);
    d_excised = d_extended;
    for (int centre = 0; centre - frame / 2 < length(samples); centre += frame / 2) {
        excisor.transform(&d_extended[centre + frame / 2]);
        // Beyond the ends there are only carriers, and the floor is too low.
        const float inside =
            std::min(centre, length(samples) - centre) < frame / 8 ? 4 : 1;
        for (const notch& band : excisor.find(inside * cut_contrast)) {
            d_repairs.notches.push_back({ band, centre, frame });
        }
        excisor.subtract(&d_excised[centre + frame / 2]);
    }
    std::copy_n(&d_excised[frame], samples.size(), samples.data());
}

void block_cleaner::remove_carriers(span<cf32> samples)
{
    carrier_excisor& sharpest = sharpest_excisor(samples);
    const auto excise_all = [&, earlier = d_repairs.notches.size()] {
        d_repairs.notches.resize(earlier);
        excise(sharpest, samples);
        if (&sharpest != &usual_excisor() && has_carriers(samples)) {
            excise(usual_excisor(), samples);
        }
    };
    d_jammed.assign(samples.begin(), samples.end());
    excise_all();
    // Impulses that the carriers hid, and holes in the carriers, ring in the notches. So
    // put the carriers alone in their place, and cut again.
    if (d_blanker.examine(samples)) {
        const int known = length(d_repairs.blanked);
        d_excised.assign(samples.begin(), samples.end());
        blank_impulses(samples);
        for (int i = known; i < length(d_repairs.blanked); ++i) {
            d_jammed[d_repairs.blanked[i]] -= d_excised[d_repairs.blanked[i]];
        }
        std::copy(d_jammed.begin(), d_jammed.end(), samples.begin());
        excise_all();
    }
}

std::vector<double> block_cleaner::strongest_frequencies() const
{
    constexpr int most = 4;
    const int size = length(d_mean_contrasts);
    std::vector<float> left(d_mean_contrasts.begin(), d_mean_contrasts.end());
    const float least = *std::max_element(left.begin(), left.end()) / 30;
    std::vector<double> frequencies;
    while (length(frequencies) < most) {
        const auto top =
            static_cast<int>(std::max_element(left.begin(), left.end()) - left.begin());
        if (left[top] <= least) {
            break;
        }
        frequencies.push_back(1.0 * top / size);
        for (int bin = top - 2; bin <= top + 2; ++bin) {
            left[wrap(bin, size)] = 0;
        }
    }
    return frequencies;
}

void block_cleaner::remove_keyed_carrier(span<cf32> samples)
{
    const auto frequencies = strongest_frequencies();
    d_jammed.assign(samples.begin(), samples.end());
    // The floor is what is left, so it is found by trying: from above, and quickly.
    double floor = real_dot(samples, samples) / static_cast<float>(samples.size()) / 4;
    std::vector<dash> dashes;
    for (int round = 0; round < 3; ++round) {
        std::copy(d_jammed.begin(), d_jammed.end(), samples.begin());
        dashes = subtract_dashes(samples, frequencies, floor);
        floor = real_dot(samples, samples) / static_cast<float>(samples.size());
    }
    for (const auto& [first, count, frequency] : dashes) {
        d_repairs.notches.push_back(
            { { frequency - 1.0 / count, frequency + 1.0 / count, frequency, 0 },
              first + count / 2,
              2 * count });
    }
}

const block_repairs& block_cleaner::clean(span<const cf32> input,
                                          aligned_vector<cf32>& output,
                                          double power,
                                          cleaning how)
{
    const flush_subnormals guard;
    d_repairs.blanked.clear();
    d_repairs.notches.clear();
    d_repairs.removed_carriers = 0;
    d_repairs.gain_steps = 0;
    output.resize(input.size());
    const double gain = bring_into_range(input, output);
    d_repairs.power = standardise(output, power) / (gain * gain);
    if (d_repairs.power == 0 || how == cleaning::of_dc_only) {
        return d_repairs;
    }
    const float energy = real_dot(output, output);
    if (how == cleaning::of_keyed_carrier && has_carriers(output)) {
        remove_keyed_carrier(output);
    }
    float removed = energy - real_dot(output, output);
    blank_impulses(output);
    if (has_carriers(output)) {
        removed += real_dot(output, output);
        remove_carriers(output);
        removed -= real_dot(output, output);
        blank_impulses(output);
    }
    d_repairs.removed_carriers = removed / std::max(real_dot(output, output), 1e-20F);
    if (how != cleaning::without_gain_steps) {
        d_repairs.gain_steps = undo_gain_steps(output, d_blanker.block_powers(),
                                               impulse_blanker::block, d_cycle);
    }
    if (d_repairs.any()) {
        d_repairs.power *= standardise(output, power) / power;
        auto& blanked = d_repairs.blanked;
        std::sort(blanked.begin(), blanked.end());
        blanked.erase(std::unique(blanked.begin(), blanked.end()), blanked.end());
    }
    return d_repairs;
}

} // namespace gr::ddmcm::core
