// SPDX-License-Identifier: GPL-3.0-or-later
#include "equalization/local_equalizer.h"

#include "support/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "equalization/local_equalizer.cc"
#include <hwy/foreach_target.h>

#include "equalization/local_solve-inl.h"
#include "equalization/soft_symbols-inl.h"

#ifndef DDMCM_EQUALIZER_JOB
#define DDMCM_EQUALIZER_JOB
namespace gr::ddmcm::core {

struct equalizer_job {
    const equalizer_settings& settings;
    const constellation& points;
    const band_system& system;
    const lane_array& prior;
    lane_array& extrinsic;
    lane_array& estimates;
    float* scratch;
};

} // namespace gr::ddmcm::core
#endif

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {
namespace {

constexpr float noise_floor = 1e-5F;
constexpr int any_radius = -1;

//! What is believed of one symbol.
struct belief {
    cvec mean;    //!< μ
    vec variance; //!< v
    vec excess;   //!< v_R - v_I
};

/*!
 * A pass over one vector of columns. It keeps x - H μ and its covariance H diag(v) H^H +
 * Σ_ε up to date, so that each subcarrier only takes its own part out and puts it back.
 */
template <int Radius>
class sweep
{
public:
    sweep(const equalizer_job& job, int column)
        : d_job(job), d_column(column), d_count(job.system.subcarriers),
          d_radius(job.system.radius), d_bits(job.points.bits()),
          d_band(&job.system.band.at(0, column)),
          d_unknown(&job.system.unknown.at(0, column)),
          d_beliefs(reinterpret_cast<belief*>(job.scratch)),
          d_residual(reinterpret_cast<cvec*>(d_beliefs + d_count)),
          d_covariance(d_residual + d_count)
    {
        for (int label = 0; label < 1 << job.points.axis_bits(); ++label) {
            d_levels[label] = job.points.level(label);
        }
    }

    void run()
    {
        start();
        for (int k = 0; k < d_count; ++k) {
            if (has_data(k)) {
                visit(k);
            }
        }
    }

private:
    static constexpr int max_size =
        2 * (Radius == any_radius ? max_ici_radius : Radius) + 1;

    HWY_INLINE int size() const
    {
        return Radius == any_radius ? 2 * d_radius + 1 : max_size;
    }
    HWY_INLINE int wrapped(int k) const
    {
        return k < 0 ? k + d_count : k >= d_count ? k - d_count : k;
    }
    //! The subcarrier in place i of the window around k.
    HWY_INLINE int row(int k, int i) const { return wrapped(k - size() / 2 + i); }
    //! The gain from subcarrier k to row(k, i).
    HWY_INLINE cvec gain(int k, int i) const
    {
        return load_rows(d_band + 2 * (i * d_count + k) * group_lanes);
    }
    HWY_INLINE vec unknown(int k) const { return load(d_unknown + k * group_lanes); }
    HWY_INLINE bool has_data(int k) const
    {
        return !hn::AllTrue(float_tag(), unknown(k) == splat(0.0F));
    }
    HWY_INLINE bool is_linear() const
    {
        return d_job.settings.kind == equalizer_kind::linear;
    }

    //! L-values by axis, then by bit.
    using symbol_llrs = vec[2][max_axis_bits];

    HWY_INLINE void load_prior(int k, symbol_llrs& llrs) const
    {
        const float* prior = &d_job.prior.at(k * d_bits, d_column);
        for (int bit = 0; bit < d_bits; ++bit) {
            llrs[bit % 2][bit / 2] =
                is_linear() ? splat(0.0F)
                            : limit(load(prior + bit * group_lanes), llr_limit);
        }
    }

    HWY_INLINE belief belief_from(int k, const symbol_llrs& llrs) const
    {
        const auto& points = d_job.points;
        const moments re = axis_moments(llrs[0], points.axis_bits(), points.unit());
        const moments im = points.axes() == 2
                               ? axis_moments(llrs[1], points.axis_bits(), points.unit())
                               : moments{ splat(0.0F), splat(0.0F) };
        return { scale({ re.mean, im.mean }, unknown(k)),
                 (re.variance + im.variance) * unknown(k),
                 (re.variance - im.variance) * unknown(k) };
    }

    HWY_INLINE void believe(int k, const belief& now)
    {
        const belief before = d_beliefs[k];
        const cvec shift = { now.mean.re - before.mean.re, now.mean.im - before.mean.im };
        const vec growth = now.variance - before.variance;
        d_beliefs[k] = now;
        cvec h[max_size];
        for (int i = 0; i < size(); ++i) {
            h[i] = gain(k, i);
        }
        for (int j = 0; j < size(); ++j) {
            d_residual[row(k, j)] = sub_product(d_residual[row(k, j)], h[j], shift);
            cvec* below = d_covariance + row(k, j) * size();
            const cvec grown = scale(h[j], growth);
            below[0].re = add_dot(below[0].re, h[j], grown);
            for (int i = j + 1; i < size(); ++i) {
                below[i - j] = add_conj_product(below[i - j], h[i], grown);
            }
        }
    }

    void start()
    {
        cvec noise[max_size];
        for (int lag = 0; lag < size(); ++lag) {
            noise[lag] = load_rows(&d_job.system.noise.at(2 * lag, d_column));
        }
        noise[0].re = noise[0].re + splat(noise_floor);
        const float* observed = &d_job.system.observed.at(0, d_column);
        for (int k = 0; k < d_count; ++k) {
            d_beliefs[k] = { splat(cf32()), splat(0.0F), splat(0.0F) };
            d_residual[k] = load_rows(observed + 2 * k * group_lanes);
            for (int lag = 0; lag < size(); ++lag) {
                d_covariance[k * size() + lag] = noise[lag];
            }
        }
        for (int k = 0; k < d_count; ++k) {
            if (has_data(k)) {
                symbol_llrs llrs;
                load_prior(k, llrs);
                believe(k, belief_from(k, llrs));
            }
        }
    }

    //! Σ (v_R - v_I) Re (f^H h_j)² over the neighbours j: the off-diagonal blocks of
    //! (42).
    HWY_INLINE vec pseudo_variance(int k, const cvec* filter) const
    {
        vec total = splat(0.0F);
        for (int offset = 1 - size(); offset < size(); ++offset) {
            if (offset == 0) {
                continue;
            }
            const int j = wrapped(k + offset);
            cvec leak = splat(cf32());
            for (int i = std::max(offset, 0); i < std::min(size(), size() + offset);
                 ++i) {
                leak = add_conj_product(leak, gain(j, i - offset), filter[i]);
            }
            total = hn::MulAdd(d_beliefs[j].excess,
                               hn::MulSub(leak.re, leak.re, leak.im * leak.im), total);
        }
        return total;
    }

    void visit(int k)
    {
        // Equations (29) and (32).
        local_solve<max_size> local;
        for (int i = 0; i < size(); ++i) {
            local.h[i] = gain(k, i);
        }
        for (int j = 0; j < size(); ++j) {
            local.y[j] =
                add_product(d_residual[row(k, j)], local.h[j], d_beliefs[k].mean);
            const cvec* below = d_covariance + row(k, j) * size();
            const cvec own = scale(local.h[j], d_beliefs[k].variance);
            for (int i = j; i < size(); ++i) {
                local.covariance[i][j] = sub_conj_product(below[i - j], local.h[i], own);
            }
        }
        local.run(size(), splat(noise_floor / 2));
        store_rows(scale(local.match, splat(1.0F) / hn::Max(local.gain, splat(1e-20F))),
                   &d_job.estimates.at(2 * k, d_column));

        // The filter of (37) is a multiple of Σ⁻¹ h, so IMSE differs from IMLE only in
        // that its two axes share the error's variance unequally.
        vec trust[2] = { splat(1.0F), splat(1.0F) };
        if (d_job.settings.kind != equalizer_kind::imle) {
            local.finish_filter(size());
            const vec skew = limit(pseudo_variance(k, local.h) / local.gain, 0.999F);
            trust[0] = trust[0] / (trust[0] + skew);
            trust[1] = trust[1] / (trust[1] - skew);
        }

        symbol_llrs llrs;
        load_prior(k, llrs);
        const int axis_bits = d_job.points.axis_bits();
        float* out = &d_job.extrinsic.at(k * d_bits, d_column);
        for (int axis = 0; axis < d_job.points.axes(); ++axis) {
            const vec match = trust[axis] * (axis == 0 ? local.match.re : local.match.im);
            vec extrinsic[max_axis_bits];
            demap_axis(match, trust[axis] * local.gain, d_levels, axis_bits, llrs[axis],
                       extrinsic);
            for (int bit = 0; bit < axis_bits; ++bit) {
                const vec damped = extrinsic[bit] * splat(d_job.settings.llr_scale);
                const vec llr =
                    limit(hn::IfThenElseZero(hn::IsFinite(match), damped), llr_limit);
                store(llr, out + (2 * bit + axis) * group_lanes);
                llrs[axis][bit] = llrs[axis][bit] + llr;
            }
        }
        if (!is_linear()) {
            believe(k, belief_from(k, llrs));
        }
    }

    const equalizer_job& d_job;
    int d_column;
    int d_count;
    int d_radius;
    int d_bits;
    float d_levels[1 << max_axis_bits] = {};
    const float* d_band;
    const float* d_unknown;
    belief* d_beliefs;
    cvec* d_residual;
    cvec* d_covariance; //!< for each subcarrier, with itself and the 2D above it
};

} // namespace

void equalize_columns(const equalizer_job& job)
{
    for (int column = 0; column < job.system.observed.columns(); column += width) {
        switch (job.system.radius) {
        case 1:
            sweep<1>(job, column).run();
            break;
        case 2:
            sweep<2>(job, column).run();
            break;
        default:
            sweep<any_radius>(job, column).run();
        }
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(equalize_columns);

void local_equalizer::run(const equalizer_settings& settings,
                          const constellation& points,
                          const band_system& system,
                          const lane_array& prior,
                          lane_array& extrinsic)
{
    const int columns = system.observed.columns();
    Expects(system.radius <= max_ici_radius && 4 * system.radius < system.subcarriers);
    Expects(prior.rows() == system.subcarriers * points.bits() &&
            prior.columns() == columns);
    Expects(extrinsic.rows() == prior.rows() && extrinsic.columns() == columns);
    if (d_estimates.rows() != system.observed.rows() ||
        d_estimates.columns() != columns) {
        d_estimates.reset(system.observed.rows(), columns);
    }
    // For each subcarrier: a belief, a residual, and a row of covariances.
    d_scratch.resize(system.subcarriers * (4 + 2 + 2 * system.diagonals()) * group_lanes);
    const flush_subnormals guard;
    HWY_DYNAMIC_DISPATCH(equalize_columns)
    ({ settings, points, system, prior, extrinsic, d_estimates, d_scratch.data() });
}

} // namespace gr::ddmcm::core
#endif
