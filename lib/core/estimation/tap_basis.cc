// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/tap_basis.h"

#include <Eigen/Eigenvalues>

namespace gr::ddmcm::core {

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
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> modes(factor.transpose() *
                                                               factor);
    const auto rank = (modes.eigenvalues().array() > 3e-6 * samples).count();
    return factor * modes.eigenvectors().rightCols(rank);
}

} // namespace gr::ddmcm::core
