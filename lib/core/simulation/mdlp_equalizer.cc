// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/mdlp_equalizer.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {
namespace {

constexpr double least_noise = 1e-5; // keeps the pivots above the rounding errors

} // namespace

mdlp_equalizer::mdlp_equalizer(const mdlp_block& block,
                               modulation points,
                               double noise_power)
    : d_block(block), d_points(points),
      d_noise_power(static_cast<float>(std::max(noise_power, least_noise))),
      d_matched(block.runs, block.places, fft::forward),
      d_correlations(block.runs, block.places * block.taps, fft::forward),
      d_factor(block.symbols() * block.reach())
{
}

void mdlp_equalizer::correlate(span<const cf32> samples, span<const cf32> taps)
{
    const int count = length(taps) / length(samples);
    std::vector<cf32> echoes(d_block.places * count); // of each sample sent in a run
    const auto echo = [&](int place) {
        return span<cf32>(echoes).subspan(place * count, count);
    };
    for (int run = 0; run < d_block.runs; ++run) {
        for (int place = 0; place < d_block.places; ++place) {
            const int sent = run * d_block.run_samples() + place;
            for (int tap = 0; tap < count; ++tap) {
                echo(place)[tap] = d_block.gain() * taps[(sent + tap) * count + tap];
            }
            d_matched.input(place)[run] =
                complex_dot(samples.subspan(sent, count), echo(place));
            for (int back = 0; back < std::min(count, place + 1); ++back) {
                d_correlations.input(place * d_block.taps + back)[run] =
                    complex_dot(echo(place - back).subspan(back), echo(place));
            }
        }
    }
    d_matched.execute();
    d_correlations.execute();
}

void mdlp_equalizer::factor()
{
    const int carriers = d_block.carriers;
    for (int row = 0; row < d_block.symbols(); ++row) {
        const auto own = entries(row);
        const int place = row / carriers;
        const int start = first(row);
        for (int i = 0; i < length(own); ++i) {
            const int column = start + i;
            const auto other = entries(column).last(i + 1);
            const cf32* by_shift =
                d_correlations.output(place * d_block.taps + place - column / carriers);
            own[i] = by_shift[wrap(row % carriers - column % carriers, d_block.runs)] -
                     complex_dot(own.first(i), other);
            own[i] = column < row
                         ? own[i] / other[i].real()
                         : std::sqrt(std::max(own[i].real(), 0.0F) + d_noise_power);
        }
    }
}

cf32 mdlp_equalizer::decide(cf32 estimate, std::uint8_t* bits) const
{
    for (int axis = 0; axis < d_points.axes(); ++axis) {
        const float value = axis == 0 ? estimate.real() : estimate.imag();
        int best = 0;
        for (int label = 1; label < 1 << d_points.axis_bits(); ++label) {
            if (std::abs(value - d_points.level(label)) <
                std::abs(value - d_points.level(best))) {
                best = label;
            }
        }
        for (int bit = 0; bit < d_points.axis_bits(); ++bit) {
            bits[2 * bit + axis] = best >> bit & 1;
        }
    }
    return d_points.map(bits);
}

void mdlp_equalizer::detect(span<const cf32> samples,
                            span<const cf32> taps,
                            span<std::uint8_t> bits)
{
    correlate(samples, taps);
    factor();

    // The feedforward filter gives L⁻¹ Aᴴ y, which is Lᴴ s plus a white error.
    std::vector<cf32> filtered(d_block.symbols());
    for (int row = 0; row < d_block.symbols(); ++row) {
        const auto own = entries(row);
        cf32 rest = d_matched.output(row / d_block.carriers)[row % d_block.carriers];
        for (int i = 0; i + 1 < length(own); ++i) {
            rest -= own[i] * filtered[first(row) + i];
        }
        filtered[row] = rest / own.back().real();
    }
    for (int row = d_block.symbols() - 1; row >= 0; --row) {
        const auto own = entries(row);
        const float pivot = own.back().real();
        const float unbiased = std::max(pivot - d_noise_power / pivot, 1e-10F);
        const cf32 symbol =
            decide(filtered[row] / unbiased, &bits[row * d_points.bits()]);
        for (int i = 0; i + 1 < length(own); ++i) {
            filtered[first(row) + i] -= conj(own[i]) * symbol;
        }
    }
}

} // namespace gr::ddmcm::core
