// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/wiener_filter.h"

#include "estimation/tap_basis.h"
#include "waveform/filter_bank.h"

#include <Eigen/Cholesky>
#include <Eigen/SparseCore>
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

//! Column l·rank + r is what coefficient r of tap l adds to the folded windows.
MatrixXcd pilot_response(const wiener_problem& problem,
                         const std::vector<int>& pilot_symbols,
                         const MatrixXd& basis)
{
    const waveform& wave = problem.wave;
    std::vector<cf32> sent(wave.tx_pulse.size());
    filter_bank(wave, wave.tx_pulse).synthesize(problem.pilot, sent);

    const int origin = wave.carrier_origin();
    const auto rank = basis.cols();
    const int taps = problem.paths.statistics.taps();
    MatrixXcd response =
        MatrixXcd::Zero(length(pilot_symbols) * wave.subcarriers, taps * rank);
    for (int tap = 0; tap < taps; ++tap) {
        const int delay = tap - problem.paths.delay;
        const int end = std::min(length(wave.rx_pulse), length(sent) + delay);
        for (int p = 0; p < length(pilot_symbols); ++p) {
            for (int n = std::max(delay, 0); n < end; ++n) {
                const int row = p * wave.subcarriers + wrap(n - origin, wave.subcarriers);
                response.row(row).segment(tap * rank, rank) +=
                    double{ wave.rx_pulse[n] } * cf64(sent[n - delay]) *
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
        interference_on(problem.paths, problem.wave, problem.ici_radius)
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
    const int taps = problem.paths.statistics.taps();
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

//! G ⊗ I, which takes the modes' coefficients to the taps'.
Eigen::SparseMatrix<double>
modes_to_taps(const std::vector<path_response>& modes, int taps, int rank)
{
    Eigen::SparseMatrix<double> matrix(taps * rank, length(modes) * rank);
    for (int column = 0; column < matrix.cols(); ++column) {
        const auto& [first_tap, gains] = modes[column / rank];
        matrix.startVec(column);
        for (int i = 0; i < length(gains); ++i) {
            matrix.insertBack((first_tap + i) * rank + column % rank, column) = gains[i];
        }
    }
    matrix.finalize();
    return matrix;
}

} // namespace

interference_model
interference_on(const sampled_paths& paths, waveform wave, int ici_radius)
{
    wave.rx_pulse.insert(wave.rx_pulse.begin(), paths.delay, 0);
    return { wave, paths.statistics, ici_radius };
}

wiener_filter::wiener_filter(const wiener_problem& problem,
                             const std::vector<int>& pilot_symbols,
                             band_stages& band_maker)
    : d_taps(problem.paths.statistics.taps()), d_sum_count(band_maker.sum_count()),
      d_modes(delay_modes(problem.paths))
{
    const int interval = problem.wave.symbol_samples;
    const MatrixXd basis =
        tap_basis(problem.paths.statistics,
                  pilot_symbols.back() * interval + length(problem.wave.rx_pulse));
    d_rank = static_cast<int>(basis.cols());
    const int unknowns = length(d_modes) * d_rank;
    const auto to_taps = modes_to_taps(d_modes, d_taps, d_rank);

    const VectorXd white = whitening(problem).replicate(length(pilot_symbols), 1);
    const MatrixXcd response =
        white.asDiagonal() * (pilot_response(problem, pilot_symbols, basis) * to_taps);
    MatrixXcd precision = MatrixXcd::Identity(unknowns, unknowns);
    precision.selfadjointView<Eigen::Lower>().rankUpdate(response.adjoint());
    MatrixXcd covariance = precision.llt().solve(MatrixXcd::Identity(unknowns, unknowns));
    const MatrixXcd rows = white.asDiagonal() * (response * covariance).conjugate();
    d_filter.assign(rows.data(), rows.data() + rows.size());
    d_coefficients.resize(d_taps * d_rank);

    covariance = MatrixXcd(to_taps * covariance) * to_taps.transpose();
    restrict_to_used_carriers(problem, d_rank, covariance);
    std::vector<cf32> taps(band_maker.nodes() * d_taps);
    for (int symbol = 0; symbol <= pilot_symbols.back(); ++symbol) {
        MatrixXcd to_sums(d_taps * d_rank, d_sum_count / d_taps);
        for (int r = 0; r < d_rank; ++r) {
            for (int i = 0; i < length(taps); ++i) {
                taps[i] = static_cast<float>(basis(symbol * interval + i / d_taps, r));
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
    Expects(folded.size() * d_modes.size() * d_rank == d_filter.size());
    std::fill(d_coefficients.begin(), d_coefficients.end(), cf32());
    const cf32* row = d_filter.data();
    for (const auto& [first_tap, gains] : d_modes) {
        for (int r = 0; r < d_rank; ++r, row += folded.size()) {
            cf32 theta;
            volk_32fc_x2_dot_prod_32fc(&theta, row, folded.data(), folded.size());
            for (int i = 0; i < length(gains); ++i) {
                d_coefficients[(first_tap + i) * d_rank + r] += gains[i] * theta;
            }
        }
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
