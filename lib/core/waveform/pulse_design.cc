// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/pulse_design.h"

#include "support/recent_cache.h"
#include "waveform/baseline_pulses.h"

#include <Eigen/Cholesky>

#include <mutex>
#include <tuple>

namespace gr::ddmcm::core {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

enum class side { tx, rx };

struct optimum {
    VectorXd pulse;
    double sinr;
};

VectorXd with_energy(const VectorXd& pulse, double energy)
{
    return pulse * (std::sqrt(energy) / pulse.norm());
}

VectorXd rectangle(int size, int first, int count)
{
    VectorXd pulse = VectorXd::Zero(size);
    pulse.segment(first, count).setOnes();
    return pulse;
}

//! Maximises x'Sx / x'Ix by power iteration. Reads the lower triangles only.
optimum principal_vector(const MatrixXd& signal, MatrixXd& interference)
{
    const Eigen::LLT<Eigen::Ref<MatrixXd>> factor(interference);
    optimum best{ signal.diagonal().normalized(), 0 };
    for (int step = 0; step < 1000; ++step) {
        const VectorXd next =
            factor.solve(signal.selfadjointView<Eigen::Lower>() * best.pulse);
        best.sinr = next.norm();
        const double change = (next / best.sinr - best.pulse).norm();
        best.pulse = next / best.sinr;
        if (change < 1e-9) {
            break;
        }
    }
    return best;
}

//! The quadratic forms of equations (12) to (18), for either pulse given the other.
class sinr_problem
{
public:
    explicit sinr_problem(const pulse_settings& settings) : d_settings(settings) {}

    //! Equation (19) or (20): the pulse of `size` samples that suits `fixed` best.
    optimum best_partner(const VectorXd& fixed, side wanted, int size) const
    {
        const int n = d_settings.subcarriers;
        const VectorXd known = with_energy(fixed, d_settings.symbol_samples);
        const auto correlation = d_settings.channel.correlations(size);

        // A_s or B_s. Shifted by whole symbols, the same terms give A_t or B_t.
        MatrixXd own = MatrixXd::Zero(size, size);
        own.selfadjointView<Eigen::Lower>().rankUpdate(echoes(known, wanted, size, 0));
        MatrixXd interference = d_settings.noise_power * MatrixXd::Identity(size, size);
        const int reach = (size + length(known) + d_settings.channel.taps()) /
                          d_settings.symbol_samples;
        for (int symbol = -reach; symbol <= reach; ++symbol) {
            const MatrixXd other = echoes(known, wanted, size, symbol);
            for (int lag = 0; lag < size; lag += n) { // all that C leaves
                interference.diagonal(-lag) +=
                    correlation[lag] * other.topRows(size - lag)
                                           .cwiseProduct(other.bottomRows(size - lag))
                                           .rowwise()
                                           .sum();
            }
        }
        VectorXd in_target(size);
        for (int lag = 0; lag < size; ++lag) {
            in_target[lag] = target_kernel(lag);
        }
        const Eigen::Map<const VectorXd> rho(correlation.data(), size);
        for (int column = 0; column < size; ++column) {
            const int rows = size - column;
            auto signal = own.col(column).tail(rows);
            signal = signal.cwiseProduct(rho.head(rows)) / n;
            interference.col(column).tail(rows) -=
                signal.cwiseProduct(in_target.head(rows));
        }
        return principal_vector(own, interference);
    }

private:
    //! Column l is the fixed pulse, `symbols` away, as the wanted one sees it via tap l.
    MatrixXd echoes(const VectorXd& fixed, side wanted, int size, int symbols) const
    {
        const auto& powers = d_settings.channel.tap_powers;
        MatrixXd columns = MatrixXd::Zero(size, length(powers));
        for (int tap = 0; tap < length(powers); ++tap) {
            const int start =
                symbols * d_settings.symbol_samples + (wanted == side::rx ? tap : -tap);
            const int first = std::max(start, 0);
            const int count = std::min(start + length(fixed), size) - first;
            if (count > 0) {
                columns.col(tap).segment(first, count) =
                    std::sqrt(powers[tap]) * fixed.segment(first - start, count);
            }
        }
        return columns;
    }

    //! N times the entries of D_a and D_b.
    double target_kernel(int lag) const
    {
        double total = 1;
        for (int offset = 1; offset <= d_settings.ici_radius; ++offset) {
            total += 2 * std::cos(2 * pi * offset * lag / d_settings.subcarriers);
        }
        return total;
    }

    const pulse_settings& d_settings;
};

struct pulse_pair {
    VectorXd tx;
    VectorXd rx;
};

//! The paper's N_a = 1.5 N_s, or more if the delay spread needs it.
int tx_length(const pulse_settings& settings)
{
    return std::max(3 * settings.symbol_samples / 2,
                    settings.symbol_samples + settings.channel.taps() - 1);
}

//! The paper's N_b.
int rx_length(const pulse_settings& settings)
{
    return tx_length(settings) + settings.channel.taps() / 2;
}

pulse_pair design_jointly(const pulse_settings& settings)
{
    const sinr_problem problem(settings);
    const int size = tx_length(settings);
    // From a raised cosine, which is close to the answer.
    pulse_pair pair{
        (VectorXd::LinSpaced(size, 0.5, size - 0.5) * (pi / size)).array().sin().square(),
        {}
    };
    double sinr = 0;
    for (int turn = 0; turn < 100; ++turn) {
        pair.rx = problem.best_partner(pair.tx, side::rx, rx_length(settings)).pulse;
        const optimum next = problem.best_partner(pair.rx, side::tx, size);
        pair.tx = next.pulse;
        if (to_db(next.sinr) - to_db(sinr) < 1e-4) {
            break;
        }
        sinr = next.sinr;
    }
    return pair;
}

pulse_pair design_pair(const pulse_settings& settings)
{
    const auto given = [](const std::vector<double>& pulse) -> VectorXd {
        return Eigen::Map<const VectorXd>(pulse.data(), length(pulse));
    };
    pulse_pair pair{ given(settings.tx_pulse), given(settings.rx_pulse) };
    const int tx_size = std::max(tx_length(settings), length(pair.rx));
    const int rx_size =
        std::max(rx_length(settings), length(pair.tx) + settings.channel.taps() - 1);
    const int spare = tx_size - settings.subcarriers;
    switch (settings.kind) {
    case pulse_kind::joms:
        return design_jointly(settings);
    case pulse_kind::toms: // centred on the transmit pulse and its echoes
        pair.rx = rectangle(rx_size, (spare + settings.channel.taps() - 1) / 2,
                            settings.subcarriers);
        break;
    case pulse_kind::roms:
        pair.tx = rectangle(
            tx_size,
            std::clamp(rx_size - settings.symbol_samples - settings.channel.taps() + 1, 0,
                       spare) /
                2,
            settings.symbol_samples);
        break;
    default:
        break;
    }
    const sinr_problem problem(settings);
    if (pair.tx.size() == 0) {
        pair.tx = problem.best_partner(pair.rx, side::tx, tx_size).pulse;
    } else if (pair.rx.size() == 0) {
        pair.rx = problem.best_partner(pair.tx, side::rx, rx_size).pulse;
    }
    return pair;
}

std::vector<float> finished(const VectorXd& pulse, int energy)
{
    const Eigen::VectorXf scaled = with_energy(pulse, energy).cast<float>();
    return { scaled.begin(), scaled.end() };
}

waveform new_waveform(const pulse_settings& settings)
{
    switch (settings.kind) {
    case pulse_kind::cp_ofdm:
        return cp_ofdm_waveform(settings);
    case pulse_kind::gaussian:
    case pulse_kind::orthogonal:
    case pulse_kind::biorthogonal:
        return dilated_waveform(settings);
    default:
        const pulse_pair pair = design_pair(settings);
        return { settings.subcarriers, settings.symbol_samples,
                 finished(pair.tx, settings.symbol_samples),
                 finished(pair.rx, settings.symbol_samples) };
    }
}

} // namespace

bool pulse_settings::operator==(const pulse_settings& other) const
{
    const auto fields = [](const pulse_settings& s) {
        return std::tie(s.kind, s.subcarriers, s.symbol_samples, s.ici_radius,
                        s.noise_power, s.channel, s.tx_pulse, s.rx_pulse);
    };
    return fields(*this) == fields(other);
}

waveform design_waveform(const pulse_settings& settings)
{
    static std::mutex mutex;
    static recent_cache<pulse_settings, waveform> designs(16);
    const std::lock_guard lock(mutex);
    return designs.get(settings, [&] { return new_waveform(settings); });
}

} // namespace gr::ddmcm::core
