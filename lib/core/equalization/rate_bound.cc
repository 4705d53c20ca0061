// SPDX-License-Identifier: GPL-3.0-or-later
#include "equalization/rate_bound.h"

#include <Eigen/Cholesky>

namespace gr::ddmcm::core {
namespace {

using Eigen::MatrixXcd;

cf64 value_at(const lane_array& values, int index, int column)
{
    return { values.at(2 * index, column), values.at(2 * index + 1, column) };
}

MatrixXcd channel_matrix(const band_system& system, int column, int antenna)
{
    const int n = system.subcarriers;
    MatrixXcd matrix = MatrixXcd::Zero(n, n);
    for (int k = 0; k < n; ++k) {
        for (int i = 0; i < system.diagonals() && system.unknown.at(k, column) != 0;
             ++i) {
            matrix(wrap(k + i - system.radius, n), k) = value_at(
                system.band, k * system.window() + i * system.antennas + antenna, column);
        }
    }
    return matrix;
}

MatrixXcd noise_matrix(const band_system& system, int column, int antenna)
{
    const int n = system.subcarriers;
    MatrixXcd matrix = MatrixXcd::Zero(n, n);
    for (int lag = 0; lag < std::min(system.diagonals(), n / 2 + 1); ++lag) {
        const cf64 value =
            value_at(system.noise, lag * system.antennas + antenna, column);
        for (int k = 0; k < n; ++k) {
            matrix((k + lag) % n, k) = value;
            matrix(k, (k + lag) % n) = conj(value);
        }
    }
    return matrix;
}

} // namespace

std::vector<double> rate_bounds(const band_system& system)
{
    std::vector<double> bounds;
    for (int column = 0; column < system.band.columns(); ++column) {
        MatrixXcd gram = MatrixXcd::Identity(system.subcarriers, system.subcarriers);
        for (int antenna = 0; antenna < system.antennas; ++antenna) {
            MatrixXcd whitened = channel_matrix(system, column, antenna);
            noise_matrix(system, column, antenna).llt().matrixL().solveInPlace(whitened);
            gram.selfadjointView<Eigen::Lower>().rankUpdate(whitened.adjoint());
        }
        const Eigen::VectorXd pivots = gram.llt().matrixLLT().diagonal().real();
        bounds.push_back(2 * pivots.array().log().sum() / std::log(2.0));
    }
    return bounds;
}

} // namespace gr::ddmcm::core
