// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/tap_basis.h"

#include "support/types.h"

#include <Eigen/Eigenvalues>

namespace gr::ddmcm::core {
namespace {

//! The eigenvectors of F Fᵀ with eigenvalues above `least`, times the roots of those.
Eigen::MatrixXd leading_modes(const Eigen::MatrixXd& factor, double least)
{
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> modes(factor.transpose() *
                                                               factor);
    const auto rank = (modes.eigenvalues().array() > least).count();
    return factor * modes.eigenvectors().rightCols(rank);
}

} // namespace

Eigen::MatrixXd tap_basis(const channel_statistics& channel, int samples)
{
    // A pivoted Cholesky factor has the same span, and costs only samples × rank².
    const auto correlation = channel.correlations(samples);
    Eigen::MatrixXd factor(samples, 0);
    Eigen::VectorXd left = Eigen::VectorXd::Ones(samples);
    for (int pivot = 0; left.maxCoeff(&pivot) > 1e-7;) {
        Eigen::VectorXd column = -factor * factor.row(pivot).transpose();
        for (int n = 0; n < samples; ++n) {
            column[n] += correlation[std::abs(n - pivot)];
        }
        column /= std::sqrt(left[pivot]);
        left -= column.cwiseAbs2();
        factor.conservativeResize(Eigen::NoChange, factor.cols() + 1);
        factor.rightCols(1) = column;
    }
    return leading_modes(factor, 3e-6 * samples);
}

std::vector<path_response> delay_modes(const sampled_paths& paths)
{
    std::vector<path_response> modes;
    const auto& powers = paths.statistics.tap_powers;
    if (paths.delay == 0) {
        for (int tap = 0; tap < length(powers); ++tap) {
            if (powers[tap] > 0) {
                modes.push_back(response_of(tap, powers[tap]));
            }
        }
        return modes;
    }
    Eigen::MatrixXd factor =
        Eigen::MatrixXd::Zero(length(powers), length(paths.responses));
    for (int p = 0; p < length(paths.responses); ++p) {
        const auto& [first_tap, gains] = paths.responses[p];
        std::copy(gains.begin(), gains.end(), &factor(first_tap, p));
    }
    const Eigen::MatrixXf columns = leading_modes(factor, 1e-6).cast<float>();
    for (const auto& column : columns.colwise()) {
        modes.push_back({ 0, { column.begin(), column.end() } });
    }
    return modes;
}

} // namespace gr::ddmcm::core
