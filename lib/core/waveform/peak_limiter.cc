// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/peak_limiter.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {
namespace {

constexpr int oversampling = 4;
//! The filter keeps about half of a clipped peak, so each round takes it more than once.
constexpr std::array<float, 4> round_gains = { 1.5F, 2, 2, 2 };
//! Silence after the signal, so that the filter does not wrap round.
constexpr int least_gap = 64;

//! Of the peaks after the last round, as measured. So it clips that much lower.
double regrowth_db(double peak_db) { return 12 / (peak_db * peak_db); }

} // namespace

peak_limiter::peak_limiter(int subcarriers, const std::vector<int>& used_carriers)
    : d_is_used(subcarriers)
{
    for (const int carrier : used_carriers) {
        d_is_used[carrier] = 1;
    }
}

peak_limiter::workspace peak_limiter::make_workspace(int size) const
{
    workspace work{ fft(size, 1, fft::forward), fft(size, 1, fft::inverse), {}, {} };
    const int n = length(d_is_used);
    for (int bin = 0; bin < size; ++bin) {
        const double frequency = 1.0 * (2 * bin < size ? bin : bin - size) / size;
        work.quarter_step.emplace_back(phasor(frequency / oversampling));
        // A straight line from each carrier to the next.
        const double carrier = 1.0 * bin * n / size;
        const auto below = static_cast<int>(carrier);
        work.passband.push_back(static_cast<float>(
            d_is_used[below] +
            (carrier - below) * (d_is_used[(below + 1) % n] - d_is_used[below])));
    }
    return work;
}

void peak_limiter::find_excess(workspace& work, float power)
{
    const int size = length(d_spectrum);
    const span<cf32> advanced(work.inverse.input(), size);
    std::copy(d_spectrum.begin(), d_spectrum.end(), advanced.begin());
    d_excess.assign(size, 0);
    for (int phase = 0; phase < oversampling; ++phase) {
        work.inverse.execute();
        const cf32* __restrict samples = work.inverse.output();
        cf32* __restrict excess = work.forward.input();
        for (int n = 0; n < size; ++n) {
            const float own = power_of(samples[n]);
            excess[n] = samples[n] * (1 - std::sqrt(power / (own > power ? own : power)));
        }
        work.forward.execute();
        mix(d_excess, 1, span<const cf32>(work.forward.output(), size),
            1 / static_cast<float>(size * oversampling));
        // The sum advances with the signal, and so ends up a whole sample ahead.
        multiply(advanced, work.quarter_step, advanced);
        multiply(d_excess, work.quarter_step, d_excess);
    }
    for (int phase = 0; phase < oversampling; ++phase) {
        volk_32fc_x2_multiply_conjugate_32fc(d_excess.data(), d_excess.data(),
                                             work.quarter_step.data(), size);
    }
}

void peak_limiter::limit(span<cf32> signal, double peak_db, double unknown_power)
{
    const int count = length(signal);
    const int size = fft::fast_size(count + least_gap);
    const float energy = real_dot(signal, signal);
    if (!(energy > 0)) {
        return;
    }
    workspace& work = d_workspaces.get(size, [&] { return make_workspace(size); });
    std::fill(std::copy(signal.begin(), signal.end(), work.forward.input()),
              work.forward.input() + size, cf32());
    work.forward.execute();
    d_spectrum.resize(size);
    scale({ work.forward.output(), d_spectrum.size() }, 1 / static_cast<float>(size),
          d_spectrum);
    for (const float gain : round_gains) {
        const double mean =
            1.0 * size * real_dot(d_spectrum, d_spectrum) / count + unknown_power;
        find_excess(work,
                    static_cast<float>(mean * from_db(peak_db - regrowth_db(peak_db))));
        multiply(d_excess, work.passband, d_excess);
        mix(d_spectrum, 1, d_excess, -gain);
    }
    std::copy(d_spectrum.begin(), d_spectrum.end(), work.inverse.input());
    work.inverse.execute();
    const span<const cf32> limited(work.inverse.output(), count);
    scale(limited, energy / real_dot(limited, signal), signal);
}

} // namespace gr::ddmcm::core
