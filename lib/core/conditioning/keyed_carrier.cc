// SPDX-License-Identifier: GPL-3.0-or-later
#include "conditioning/keyed_carrier.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

constexpr int shortest_dash = 4;
constexpr int longest_dash = 96;
//! In floors. A dash takes about two of them from the wanted signal, and more by chance.
constexpr double price_of_dash = 12;

//! Fits straight lines to any run of the samples, once they are shifted by a frequency.
class line_fitter
{
public:
    line_fitter(span<const cf32> samples, double frequency) : d_sums(1), d_moments(1)
    {
        for (int n = 0; n < length(samples); ++n) {
            const cf64 shifted = cf64(samples[n]) * phasor(-frequency * n);
            d_sums.push_back(d_sums.back() + shifted);
            d_moments.push_back(d_moments.back() + 1.0 * n * shifted);
        }
    }

    double energy(int first, int end) const
    {
        const double count = end - first;
        return power_of(sum(first, end)) / count +
               power_of(moment(first, end)) / inertia(count);
    }

    cf64 value_at(int n, int first, int end) const
    {
        const double count = end - first;
        return sum(first, end) / count +
               (n - middle(first, end)) / inertia(count) * moment(first, end);
    }

private:
    static double middle(int first, int end) { return (first + end - 1) / 2.0; }
    static double inertia(double count) { return count * (count * count - 1) / 12; }
    cf64 sum(int first, int end) const { return d_sums[end] - d_sums[first]; }
    //! About the run's middle.
    cf64 moment(int first, int end) const
    {
        return d_moments[end] - d_moments[first] - middle(first, end) * sum(first, end);
    }

    std::vector<cf64> d_sums;
    std::vector<cf64> d_moments;
};

//! The best chain of dashes up to a sample, and its last link.
struct chain {
    double worth = 0; //!< the energy that it holds, less its price
    int samples = 1;
    int fitter = -1; //!< none while the carrier is off
};

} // namespace

std::vector<dash>
subtract_dashes(span<cf32> samples, span<const double> frequencies, double floor)
{
    std::vector<line_fitter> fitters;
    for (const double frequency : frequencies) {
        fitters.emplace_back(samples, frequency);
    }
    std::vector<chain> chains(samples.size() + 1);
    for (int end = 1; end <= length(samples); ++end) {
        chain best{ chains[end - 1].worth };
        for (int fitter = 0; fitter < length(fitters); ++fitter) {
            for (int count = shortest_dash; count <= std::min(end, longest_dash);
                 ++count) {
                const double worth = chains[end - count].worth - price_of_dash * floor +
                                     fitters[fitter].energy(end - count, end);
                best = worth > best.worth ? chain{ worth, count, fitter } : best;
            }
        }
        chains[end] = best;
    }

    std::vector<dash> dashes;
    for (int end = length(samples); end > 0; end -= chains[end].samples) {
        const auto [worth, count, fitter] = chains[end];
        if (fitter < 0) {
            continue;
        }
        dashes.push_back({ end - count, count, frequencies[fitter] });
        for (int n = end - count; n < end; ++n) {
            samples[n] -= cf32(fitters[fitter].value_at(n, end - count, end) *
                               phasor(frequencies[fitter] * n));
        }
    }
    return dashes;
}

} // namespace gr::ddmcm::core
