// SPDX-License-Identifier: GPL-3.0-or-later
#include "equalization/local_rate.h"

#include "support/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "equalization/local_rate.cc"
#include <hwy/foreach_target.h>

#include "equalization/local_solve-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {
namespace {

//! Finds the SINR of each subcarrier, in one vector of columns.
class local_combiner
{
public:
    HWY_INLINE
    local_combiner(const band_system& system, local_receiver receiver, int column)
        : d_system(system), d_count(system.subcarriers), d_radius(receiver.radius),
          d_near(receiver.radius + receiver.ici_spread),
          d_size((2 * d_radius + 1) * system.antennas),
          d_band(&system.band.at(0, column)), d_noise(&system.noise.at(0, column)),
          d_unknown(&system.unknown.at(0, column)),
          d_covariance(2 * d_size * d_size, group_lanes)
    {
    }

    //! Equation (15), with the combiner of (18).
    HWY_INLINE vec sinr(int k)
    {
        find_covariance(k);
        cvec h[max_size];
        gather(k, k, h);
        local_solve<max_size> local;
        local.run(
            d_size, noise(0, 0).re * splat(1e-6F),
            [&](int i, int j) DDMCM_INLINE_LAMBDA { return load_rows(covariance(i, j)); },
            [&](int i) DDMCM_INLINE_LAMBDA { return h[i]; },
            [](int /*i*/) DDMCM_INLINE_LAMBDA { return splat(cf32()); });
        local.finish_filter(d_size);

        const vec signal = power_through(local.filter, h);
        vec rest = noise_through(local.filter);
        for (int j = 0; j < d_count; ++j) {
            const bool is_cancelled = j < k && distance(j, k) <= d_near;
            if (j != k && !is_cancelled && distance(j, k) <= d_radius + d_system.radius) {
                gather(k, j, h);
                rest = rest + power_through(local.filter, h);
            }
        }
        return signal / hn::Max(rest, splat(1e-30F));
    }

private:
    static constexpr int max_size = (2 * max_ici_radius + 1) * max_antennas;

    HWY_INLINE int distance(int j, int k) const
    {
        return std::min(std::abs(j - k), d_count - std::abs(j - k));
    }
    HWY_INLINE float* covariance(int i, int j)
    {
        return &d_covariance.at(2 * (i * d_size + j), 0);
    }

    //! Between two rows of a window, with i >= j.
    HWY_INLINE cvec noise(int i, int j) const
    {
        const int antennas = d_system.antennas;
        return (i - j) % antennas == 0
                   ? load_rows(d_noise + 2 * (i - j + j % antennas) * group_lanes)
                   : splat(cf32());
    }

    //! h_{k,j}: the gains from symbol j to the window of subcarrier k.
    HWY_INLINE void gather(int k, int j, cvec* h) const
    {
        const int antennas = d_system.antennas;
        const vec is_sent = load(d_unknown + j * group_lanes);
        const float* gains = d_band + 2 * j * d_system.window() * group_lanes;
        int place = wrap(k - d_radius - j + d_system.radius, d_count) * antennas;
        for (int i = 0; i < d_size; ++i) {
            h[i] = place < d_system.window()
                       ? scale(load_rows(gains + 2 * place * group_lanes), is_sent)
                       : splat(cf32());
            place = place + 1 == d_count * antennas ? 0 : place + 1;
        }
    }

    //! Of the noise, and of the near symbols that are still to be decoded.
    HWY_INLINE void find_covariance(int k)
    {
        for (int i = 0; i < d_size; ++i) {
            for (int j = 0; j <= i; ++j) {
                store_rows(noise(i, j), covariance(i, j));
            }
        }
        cvec h[max_size];
        for (int later = k + 1; later < d_count; ++later) {
            if (distance(later, k) > d_near) {
                continue;
            }
            gather(k, later, h);
            for (int i = 0; i < d_size; ++i) {
                float* entry = covariance(i, 0);
                for (int j = 0; j <= i; ++j, entry += 2 * group_lanes) {
                    store_rows(add_conj_product(load_rows(entry), h[i], h[j]), entry);
                }
            }
        }
    }

    //! |z^H h|²
    HWY_INLINE vec power_through(const cvec* z, const cvec* h) const
    {
        cvec output = splat(cf32());
        for (int i = 0; i < d_size; ++i) {
            output = add_conj_product(output, h[i], z[i]);
        }
        return add_dot(splat(0.0F), output, output);
    }

    //! z^H Σ_w z
    HWY_INLINE vec noise_through(const cvec* z) const
    {
        vec total = splat(0.0F);
        for (int i = 0; i < d_size; ++i) {
            cvec row = scale(z[i], noise(i, i).re * splat(0.5F));
            for (int j = i - d_system.antennas; j >= 0; j -= d_system.antennas) {
                row = add_product(row, noise(i, j), z[j]);
            }
            total = add_dot(total, row, z[i]);
        }
        return total + total;
    }

    const band_system& d_system;
    int d_count;
    int d_radius;
    int d_near;
    int d_size; //!< of the receiver's window
    const float* d_band;
    const float* d_noise;
    const float* d_unknown;
    lane_array d_covariance; //!< the lower triangle
};

} // namespace

void find_sinrs(const band_system& system, local_receiver receiver, lane_array& sinrs)
{
    for (int column = 0; column < sinrs.columns(); column += width) {
        local_combiner combiner(system, receiver, column);
        for (int k = 0; k < system.subcarriers; ++k) {
            store(combiner.sinr(k), &sinrs.at(k, column));
        }
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(find_sinrs);

std::vector<double> local_rates(const band_system& system, local_receiver receiver)
{
    Expects(receiver.radius <= std::min(system.radius, max_ici_radius));
    Expects(system.diagonals() <= system.subcarriers && system.antennas <= max_antennas);
    lane_array sinrs(system.subcarriers, system.band.columns());
    const flush_subnormals guard;
    HWY_DYNAMIC_DISPATCH(find_sinrs)(system, receiver, sinrs);
    std::vector<double> rates(sinrs.columns());
    for (int column = 0; column < sinrs.columns(); ++column) {
        for (int k = 0; k < sinrs.rows(); ++k) {
            rates[column] += std::log2(1.0 + sinrs.at(k, column));
        }
    }
    return rates;
}

} // namespace gr::ddmcm::core
#endif
