// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/baseline_pulses.h"

#include "waveform/interference.h"

#include <Eigen/Eigenvalues>
#include <boost/math/tools/minima.hpp>

namespace gr::ddmcm::core {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

//! exp(-π(t / width)²), centred on `size` samples.
VectorXd gaussian(int size, double width)
{
    const double edge = (size - 1) / (2 * width);
    return (-pi * VectorXd::LinSpaced(size, -edge, edge).array().square()).exp();
}

/*!
 * Applies a power of the Gram matrix of all the pulse's shifts on the lattice: -1/2 gives
 * the nearest orthogonal pulse (Löwdin's), and -1 the dual of least energy.
 *
 * Shifts in frequency are orthogonal if those in time are so on each comb of samples N
 * apart. So there is one small problem for each comb.
 */
VectorXd
with_gram_power(const VectorXd& pulse, const pulse_settings& settings, double power)
{
    constexpr int reach = 6;             // symbols on each side
    constexpr double least_share = 1e-6; // with no guard the shifts are nearly dependent
    const int n = settings.subcarriers;
    const int size = length(pulse);
    const int margin = ceil_div(reach * settings.symbol_samples, n);
    VectorXd result(size);
    for (int comb = 0; comb < n; ++comb) {
        const int teeth = ceil_div(size - comb, n);
        MatrixXd shifts(teeth + 2 * margin, 2 * reach + 1);
        for (int tooth = 0; tooth < shifts.rows(); ++tooth) {
            for (int symbol = 0; symbol < shifts.cols(); ++symbol) {
                const int i = comb + (tooth - margin) * n -
                              (symbol - reach) * settings.symbol_samples;
                shifts(tooth, symbol) = i >= 0 && i < size ? pulse[i] : 0;
            }
        }
        const Eigen::SelfAdjointEigenSolver<MatrixXd> gram(shifts.transpose() * shifts);
        const VectorXd gains = gram.eigenvalues()
                                   .cwiseMax(least_share * gram.eigenvalues().maxCoeff())
                                   .array()
                                   .pow(power);
        const VectorXd weights =
            gram.eigenvectors() *
            gains.cwiseProduct(gram.eigenvectors().row(reach).transpose());
        for (int tooth = 0; tooth < teeth; ++tooth) {
            result[comb + tooth * n] = shifts.row(margin + tooth).dot(weights);
        }
    }
    return result;
}

waveform delayed_pair(const pulse_settings& settings,
                      const VectorXd& tx,
                      const VectorXd& rx,
                      int rx_delay)
{
    const auto scaled = [&](const VectorXd& pulse, int zeros) {
        std::vector<float> values(zeros + pulse.size());
        Eigen::Map<Eigen::VectorXf>(&values[zeros], pulse.size()) =
            (std::sqrt(settings.symbol_samples) * pulse.normalized()).cast<float>();
        return values;
    };
    return { settings.subcarriers, settings.symbol_samples, scaled(tx, 0),
             scaled(rx, rx_delay) };
}

waveform waveform_of_width(const pulse_settings& settings, double width)
{
    // The Gaussian is as long as the paper's own pulses. The others have side lobes.
    const int half_symbols = settings.kind == pulse_kind::gaussian ? 3 : 6;
    VectorXd tx = gaussian(half_symbols * settings.symbol_samples / 2, width);
    VectorXd rx = tx;
    if (settings.kind == pulse_kind::orthogonal) {
        tx = rx = with_gram_power(tx, settings, -0.5);
    } else if (settings.kind == pulse_kind::biorthogonal) {
        rx = with_gram_power(tx, settings, -1);
    }
    return delayed_pair(settings, tx, rx,
                        static_cast<int>(std::lround(settings.channel.mean_delay())));
}

} // namespace

waveform cp_ofdm_waveform(const pulse_settings& settings)
{
    // Prefix that the echoes do not need is shared between early and late timing errors.
    const int prefix = settings.symbol_samples - settings.subcarriers;
    return delayed_pair(settings, VectorXd::Ones(settings.symbol_samples),
                        VectorXd::Ones(settings.subcarriers),
                        std::min(prefix, (prefix + settings.channel.taps()) / 2));
}

waveform dilated_waveform(const pulse_settings& settings)
{
    // At a dilation of 1 the pulse has the proportions of the lattice.
    const auto dilated = [&](double dilation) {
        return waveform_of_width(settings, dilation * std::sqrt(settings.subcarriers *
                                                                settings.symbol_samples));
    };
    const auto interference = [&](double dilation) {
        const interference_model model(dilated(dilation), settings.channel, 0);
        return model.out_of_target() / model.signal();
    };
    constexpr int precision_bits = 10;
    return dilated(
        boost::math::tools::brent_find_minima(interference, 0.3, 2.0, precision_bits)
            .first);
}

} // namespace gr::ddmcm::core
