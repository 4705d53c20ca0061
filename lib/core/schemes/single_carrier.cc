// SPDX-License-Identifier: GPL-3.0-or-later
#include "schemes/single_carrier.h"

#include "estimation/pilot_estimator.h"

#include <numeric>

namespace gr::ddmcm::core {
namespace {

/*!
 * A Zadoff-Chu sequence, whose envelope and spectrum are both flat. To it a Doppler shift
 * of one bin looks like a delay. The root puts that near 0.29 N, far from the real ones.
 */
std::vector<cf32> zadoff_chu(int n)
{
    int delay = std::max(static_cast<int>(std::lround((1 - M_SQRT1_2) * n)), 1);
    while (std::gcd(delay, n) != 1) {
        ++delay;
    }
    int root = 1;
    while (root * delay % n != 1) {
        ++root;
    }
    std::vector<cf32> values(n);
    for (int i = 0; i < n; ++i) {
        values[i] = cf32(phasor(0.5 * root * i * (i + n % 2) / n));
    }
    return values;
}

class block_modulator : public symbol_modulator
{
public:
    explicit block_modulator(const prefixed_block& block) : d_block(block) {}

    void synthesize(span<const cf32> symbols, span<cf32> samples) override
    {
        const int count = length(symbols) / d_block.cells();
        Expects(length(samples) >= count * d_block.interval());
        for (int i = 0; i < count; ++i) {
            d_block.send(&symbols[i * d_block.cells()], &samples[i * d_block.interval()]);
        }
    }

private:
    prefixed_block d_block;
};

class block_demodulator : public symbol_demodulator
{
public:
    explicit block_demodulator(const prefixed_block& block) : d_block(block) {}

    void analyze(span<const cf32> samples, span<cf32> symbols) override
    {
        const int count = length(symbols) / d_block.cells();
        Expects(length(samples) >= count * d_block.interval());
        for (int i = 0; i < count; ++i) {
            d_block.receive(&samples[i * d_block.interval()],
                            &symbols[i * d_block.cells()]);
        }
    }

private:
    prefixed_block d_block;
};

class block_band_map : public band_map
{
public:
    block_band_map(const prefixed_block& block, const tap_grid& grid)
        : d_block(block), d_grid(grid)
    {
    }

    void compute(span<const cf32> taps, span<cf32> band) override
    {
        d_block.to_band(d_grid, taps.subspan(d_block.window_start() * d_grid.taps), band);
    }

private:
    prefixed_block d_block;
    tap_grid d_grid;
};

//! Cells and taps are uncorrelated, so all that the band leaves out is white.
class block_disturbance : public disturbance_model
{
public:
    explicit block_disturbance(const prefixed_block& block) : d_block(block) {}

    std::vector<cf32> covariance(double noise_power,
                                 double interference_scale) const override
    {
        std::vector<cf32> values(2 * d_block.radius() + 1);
        values.front() =
            static_cast<float>(noise_power + interference_scale * d_block.stray_power());
        return values;
    }

    double band_interference() const override
    {
        return d_block.band_power() - d_block.diagonal_power();
    }

private:
    prefixed_block d_block;
};

//! Its sums are the taps at a few knots in the window, which straight lines join.
class block_stages : public band_stages
{
public:
    block_stages(const prefixed_block& block, const sampled_paths& paths)
        : d_block(block), d_grid{ -paths.delay, paths.statistics.taps(),
                                  block.interval() },
          d_taps(block.cells() * d_grid.taps)
    {
        constexpr double knots_per_period = 64; // which is exact to about -60 dB
        const int last = block.cells() - 1;
        const int steps =
            std::clamp(static_cast<int>(
                           std::ceil(knots_per_period * paths.statistics.doppler * last)),
                       1, last);
        for (int step = 0; step <= steps; ++step) {
            d_knots.push_back(step * last / steps);
        }
        d_scale = std::sqrt(static_cast<float>(d_knots.size()));
        d_sums.resize(d_knots.size() * d_grid.taps);
    }

    int nodes() const override { return d_block.window_start() + d_block.cells(); }
    int sum_count() const override { return length(d_sums); }

    span<const cf32> fold(span<const cf32> received, span<const int> symbols) override
    {
        const int n = d_block.cells();
        d_windows.resize(symbols.size() * n);
        for (int i = 0; i < length(symbols); ++i) {
            d_block.unrotate(&received[symbols[i] * n], &d_windows[i * n]);
        }
        return d_windows;
    }

    span<const cf32> tap_sums(span<const cf32> taps) override
    {
        for (int i = 0; i < length(d_sums); ++i) {
            const int sample = d_block.window_start() + d_knots[i / d_grid.taps];
            d_sums[i] = taps[sample * d_grid.taps + i % d_grid.taps] / d_scale;
        }
        return d_sums;
    }

    void to_band(span<const cf32> sums, span<cf32> band) override
    {
        const int taps = d_grid.taps;
        for (int knot = 0; knot + 1 < length(d_knots); ++knot) {
            const cf32* ends = &sums[knot * taps];
            const int count = d_knots[knot + 1] - d_knots[knot];
            for (int i = 0; i <= count; ++i) {
                const float late =
                    d_scale * static_cast<float>(i) / static_cast<float>(count);
                cf32* values = &d_taps[(d_knots[knot] + i) * taps];
                for (int tap = 0; tap < taps; ++tap) {
                    values[tap] = (d_scale - late) * ends[tap] + late * ends[taps + tap];
                }
            }
        }
        d_block.to_band(d_grid, d_taps, band);
    }

private:
    prefixed_block d_block;
    tap_grid d_grid;
    std::vector<int> d_knots;
    float d_scale; //!< makes the sums' total power the taps' mean power
    std::vector<cf32> d_sums;
    std::vector<cf32> d_taps;
    std::vector<cf32> d_windows;
};

class single_carrier : public waveform_scheme
{
public:
    single_carrier(const prefixed_block& block, sampled_paths paths)
        : d_block(block), d_paths(std::move(paths))
    {
    }

    bool iterates_uncoded() const override { return true; }
    symbol_timing timing() const override { return { d_block.interval(), 0 }; }
    double signal_power() const override { return 1; }
    std::vector<float> tx_pulse() const override { return d_block.rectangles().tx_pulse; }
    std::vector<float> rx_pulse() const override { return d_block.rectangles().rx_pulse; }
    std::vector<cf32> pilot() const override { return zadoff_chu(d_block.cells()); }

    std::unique_ptr<symbol_modulator> make_modulator() const override
    {
        return std::make_unique<block_modulator>(d_block);
    }

    std::unique_ptr<symbol_demodulator> make_demodulator() const override
    {
        return std::make_unique<block_demodulator>(d_block);
    }

    std::unique_ptr<band_map> make_band_map(const tap_grid& grid) const override
    {
        return std::make_unique<block_band_map>(d_block, grid);
    }

    std::unique_ptr<disturbance_model> make_disturbance() const override
    {
        return std::make_unique<block_disturbance>(d_block);
    }

    //! A pilot block is also a CP-OFDM symbol, so the same Wiener filter finds its taps.
    std::unique_ptr<band_estimator> make_estimator(const pilot_plan& plan) const override
    {
        wiener_problem problem{ d_block.rectangles(), d_paths, 0, pilot_spectrum(),
                                plan.noise_power };
        problem.paths.statistics.doppler = plan.doppler;
        return std::make_unique<pilot_estimator>(
            problem, plan.symbols, plan.nearest,
            std::make_unique<block_stages>(d_block, problem.paths));
    }

private:
    std::vector<cf32> pilot_spectrum() const
    {
        const int n = d_block.cells();
        std::vector<cf32> samples(d_block.interval());
        d_block.send(pilot().data(), samples.data());
        fft transform(n, 1, fft::forward);
        for (int i = 0; i < n; ++i) {
            transform.input()[i] =
                samples[d_block.window_start() + i] / std::sqrt(static_cast<float>(n));
        }
        transform.execute();
        return { transform.output(), transform.output() + n };
    }

    prefixed_block d_block;
    sampled_paths d_paths;
};

} // namespace

std::shared_ptr<const waveform_scheme> single_carrier_scheme(const prefixed_block& block,
                                                             const sampled_paths& paths)
{
    return std::make_shared<single_carrier>(block, paths);
}

} // namespace gr::ddmcm::core
