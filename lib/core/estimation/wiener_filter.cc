// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/wiener_filter.h"

#include "estimation/tap_basis.h"
#include "waveform/filter_bank.h"
#include "waveform/interference.h"

#include <Eigen/Cholesky>
#include <volk/volk.h>

namespace gr::ddmcm::core {
namespace {

using Eigen::MatrixXcd;
using Eigen::MatrixXd;
using Eigen::VectorXcd;
using Eigen::VectorXd;

int used_carriers(const wiener_problem& problem)
{
    return length(problem.pilot) -
           static_cast<int>(
               std::count(problem.pilot.begin(), problem.pilot.end(), cf32()));
}

//! A: column l·rank + r is what coefficient r of tap l adds to the folded windows.
MatrixXcd pilot_response(const wiener_problem& problem,
                         const std::vector<int>& pilot_symbols,
                         const MatrixXd& basis)
{
    const waveform& wave = problem.wave;
    std::vector<cf32> sent(wave.tx_pulse.size());
    filter_bank(wave, wave.tx_pulse).synthesize(problem.pilot, sent);

    const int origin = wave.carrier_origin();
    const auto rank = basis.cols();
    MatrixXcd response = MatrixXcd::Zero(length(pilot_symbols) * wave.subcarriers,
                                         problem.channel.taps() * rank);
    for (int tap = 0; tap < problem.channel.taps(); ++tap) {
        const double amplitude = std::sqrt(problem.channel.tap_powers[tap]);
        for (int p = 0; p < length(pilot_symbols); ++p) {
            for (int n = tap; n < std::min(length(wave.rx_pulse), length(sent) + tap);
                 ++n) {
                const int row = p * wave.subcarriers + wrap(n - origin, wave.subcarriers);
                response.row(row).segment(tap * rank, rank) +=
                    amplitude * wave.rx_pulse[n] * cf64(sent[n - tap]) *
                    basis.row(pilot_symbols[p] * wave.symbol_samples + n);
            }
        }
    }
    return response;
}

//! The diagonal of C^(-1/2) for one pilot.
VectorXd whitening(const wiener_problem& problem)
{
    constexpr double least_power = 1e-5; // the basis is no more exact than this
    const auto powers =
        interference_model(problem.wave, problem.channel, problem.ici_radius)
            .folded_disturbance(problem.noise_power,
                                static_cast<double>(used_carriers(problem)) /
                                    length(problem.pilot));
    return (VectorXd::Map(powers.data(), length(powers)).array() + least_power).rsqrt();
}

//! Weighs the error's covariance by how alike each two taps look on the used carriers.
void restrict_to_used_carriers(const wiener_problem& problem,
                               int rank,
                               MatrixXcd& covariance)
{
    const int n = length(problem.pilot);
    const int taps = problem.channel.taps();
    for (int lag = 1 - taps; lag < taps; ++lag) {
        cf64 likeness;
        for (int k = 0; k < n; ++k) {
            likeness += problem.pilot[k] == cf32()
                            ? 0
                            : phasor(-static_cast<double>(k) * lag / n);
        }
        likeness /= used_carriers(problem);
        for (int tap = std::max(lag, 0); tap < std::min(taps, taps + lag); ++tap) {
            covariance.block(tap * rank, (tap - lag) * rank, rank, rank) *= likeness;
        }
    }
}

} // namespace

wiener_filter::wiener_filter(const wiener_problem& problem,
                             const std::vector<int>& pilot_symbols,
                             coupling& band_maker)
    : d_taps(problem.channel.taps()), d_sum_count(band_maker.sum_count())
{
    const int interval = problem.wave.symbol_samples;
    const MatrixXd basis = tap_basis(problem.channel, pilot_symbols.back() * interval +
                                                          length(problem.wave.rx_pulse));
    d_rank = static_cast<int>(basis.cols());
    const int unknowns = d_taps * d_rank;

    const VectorXd white = whitening(problem).replicate(length(pilot_symbols), 1);
    const MatrixXcd response =
        white.asDiagonal() * pilot_response(problem, pilot_symbols, basis);
    MatrixXcd precision = MatrixXcd::Identity(unknowns, unknowns);
    precision.selfadjointView<Eigen::Lower>().rankUpdate(response.adjoint());
    MatrixXcd covariance = precision.llt().solve(MatrixXcd::Identity(unknowns, unknowns));
    const MatrixXcd rows = white.asDiagonal() * (response * covariance).conjugate();
    d_filter.assign(rows.data(), rows.data() + rows.size());
    d_coefficients.resize(unknowns);

    restrict_to_used_carriers(problem, d_rank, covariance);
    std::vector<cf32> taps(band_maker.nodes() * d_taps);
    for (int symbol = 0; symbol <= pilot_symbols.back(); ++symbol) {
        MatrixXcd to_sums(unknowns, d_sum_count / d_taps);
        for (int r = 0; r < d_rank; ++r) {
            for (int i = 0; i < length(taps); ++i) {
                taps[i] =
                    static_cast<float>(std::sqrt(problem.channel.tap_powers[i % d_taps]) *
                                       basis(symbol * interval + i / d_taps, r));
            }
            const auto sums = band_maker.tap_sums(taps);
            for (int i = 0; i < d_sum_count; ++i) {
                to_sums(i % d_taps * d_rank + r, i / d_taps) = sums[i];
            }
        }
        d_to_sums.insert(d_to_sums.end(), to_sums.data(),
                         to_sums.data() + to_sums.size());
        const MatrixXcd conjugate = to_sums.conjugate();
        d_errors.push_back(static_cast<float>(
            to_sums.cwiseProduct(covariance * conjugate).sum().real()));
    }
}

void wiener_filter::observe(span<const cf32> folded)
{
    Expects(folded.size() * d_coefficients.size() == d_filter.size());
    for (std::size_t i = 0; i < d_coefficients.size(); ++i) {
        volk_32fc_x2_dot_prod_32fc(&d_coefficients[i], &d_filter[i * folded.size()],
                                   folded.data(), folded.size());
    }
}

void wiener_filter::tap_sums(int symbol, span<cf32> sums) const
{
    const cf32* weights = &d_to_sums[symbol * d_sum_count * d_rank];
    for (int i = 0; i < d_sum_count; ++i) {
        const cf32* coefficients = &d_coefficients[i % d_taps * d_rank];
        cf32 total;
        for (int r = 0; r < d_rank; ++r) {
            total += weights[i * d_rank + r] * coefficients[r];
        }
        sums[i] = total;
    }
}

} // namespace gr::ddmcm::core
