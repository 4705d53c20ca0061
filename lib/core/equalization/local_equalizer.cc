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
constexpr int any = -1; //!< a size that is not known when compiling

//! What is believed of one symbol.
struct belief {
    cvec mean;    //!< μ
    vec variance; //!< v
    vec excess;   //!< v_R - v_I
};

/*!
 * A pass over one vector of columns. It keeps x - H μ and its covariance H diag(v) H^H +
 * Σ_ε up to date, so that each subcarrier only changes its own part.
 */
template <int Radius, int Bits>
class sweep
{
public:
    HWY_INLINE sweep(const equalizer_job& job, int column)
        : d_settings(job.settings), d_count(job.system.subcarriers),
          d_size(Radius == any ? job.system.diagonals() : max_size),
          d_bits(Bits == any ? job.points.bits() : Bits), d_axes(std::min(d_bits, 2)),
          d_axis_bits((d_bits + 1) / 2), d_unit(job.points.unit()),
          d_observed(&job.system.observed.at(0, column)),
          d_band(&job.system.band.at(0, column)),
          d_noise(&job.system.noise.at(0, column)),
          d_unknown(&job.system.unknown.at(0, column)), d_prior(&job.prior.at(0, column)),
          d_extrinsic(&job.extrinsic.at(0, column)),
          d_estimates(&job.estimates.at(0, column)),
          d_beliefs(reinterpret_cast<belief*>(job.scratch)),
          d_states(reinterpret_cast<cvec*>(d_beliefs + d_count) +
                   d_size / 2 * (1 + d_size))
    {
        for (int label = 0; label < 1 << job.points.axis_bits(); ++label) {
            d_levels[label] = job.points.level(label);
        }
    }

    HWY_INLINE void run()
    {
        start();
        for_each_data_carrier([&](int k) DDMCM_INLINE_LAMBDA {
            symbol_llrs llrs;
            load_prior(k, llrs);
            believe(k, belief_from(k, llrs));
        });
        for_each_data_carrier([&](int k) DDMCM_INLINE_LAMBDA { visit(k); });
    }

private:
    static constexpr int max_size = 2 * (Radius == any ? max_ici_radius : Radius) + 1;

    HWY_INLINE int wrapped(int k) const
    {
        return k < 0 ? k + d_count : k >= d_count ? k - d_count : k;
    }
    //! For one subcarrier: the residual, then its covariance with itself and the 2D above
    //! it.
    HWY_INLINE cvec* state(std::ptrdiff_t k) const { return d_states + k * (1 + d_size); }
    HWY_INLINE cvec* window(std::ptrdiff_t k) const { return state(k - d_size / 2); }
    //! The gain from subcarrier k to place i of the window around it.
    HWY_INLINE cvec gain(std::ptrdiff_t k, std::ptrdiff_t i) const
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
        return d_settings.kind == equalizer_kind::linear;
    }

    //! L-values by axis, then by bit.
    using symbol_llrs = vec[2][max_axis_bits];

    HWY_INLINE void load_prior(int k, symbol_llrs& llrs) const
    {
        const float* prior = d_prior + k * d_bits * group_lanes;
        for (int bit = 0; bit < d_bits; ++bit) {
            llrs[bit % 2][bit / 2] =
                is_linear() ? splat(0.0F)
                            : limit(load(prior + bit * group_lanes), llr_limit);
        }
    }

    HWY_INLINE belief belief_from(int k, const symbol_llrs& llrs) const
    {
        moments re = axis_moments(llrs[0], d_axis_bits, d_unit);
        moments im = d_axes == 2 ? axis_moments(llrs[1], d_axis_bits, d_unit)
                                 : moments{ splat(0.0F), splat(0.0F) };
        return { scale({ re.mean, im.mean }, unknown(k)),
                 (re.variance + im.variance) * unknown(k),
                 (re.variance - im.variance) * unknown(k) };
    }

    HWY_INLINE void believe(int k, const belief& now)
    {
        belief before = d_beliefs[k];
        cvec shift = { now.mean.re - before.mean.re, now.mean.im - before.mean.im };
        const vec growth = now.variance - before.variance;
        d_beliefs[k] = now;
        cvec h[max_size];
        DDMCM_UNROLL
        for (int i = 0; i < d_size; ++i) {
            h[i] = gain(k, i);
        }
        DDMCM_UNROLL
        for (int j = 0; j < d_size; ++j) {
            cvec* row = window(k) + j * (1 + d_size);
            cvec* below = row + 1;
            row[0] = sub_product(row[0], h[j], shift);
            cvec grown = scale(h[j], growth);
            below[0].re = add_dot(below[0].re, h[j], grown);
            DDMCM_UNROLL
            for (int i = j + 1; i < d_size; ++i) {
                below[i - j] = add_conj_product(below[i - j], h[i], grown);
            }
        }
    }

    HWY_INLINE void start()
    {
        cvec noise[max_size];
        DDMCM_UNROLL
        for (int lag = 0; lag < d_size; ++lag) {
            noise[lag] = load_rows(d_noise + 2 * lag * group_lanes);
        }
        noise[0].re = noise[0].re + splat(noise_floor);
        for (int k = 0; k < d_count; ++k) {
            d_beliefs[k] = { splat(cf32()), splat(0.0F), splat(0.0F) };
            state(k)[0] = load_rows(d_observed + 2 * k * group_lanes);
            DDMCM_UNROLL
            for (int lag = 0; lag < d_size; ++lag) {
                state(k)[1 + lag] = noise[lag];
            }
        }
    }

    //! Windows wrap round. Their states are lent to margins, so that each lies in one
    //! piece.
    template <typename Work>
    HWY_INLINE void for_each_data_carrier(Work work)
    {
        const int radius = d_size / 2;
        const auto move = [&](int from, int to) DDMCM_INLINE_LAMBDA {
            std::copy(state(from), state(from + radius), state(to));
        };
        move(d_count - radius, -radius);
        for (int k = 0; k < d_count; ++k) {
            if (k == radius) {
                move(-radius, d_count - radius);
            } else if (k == d_count - radius) {
                move(0, d_count);
            }
            if (has_data(k)) {
                work(k);
            }
        }
        move(d_count, 0);
    }

    //! Σ (v_R - v_I) Re (f^H h_j)² over the neighbours j: the off-diagonal blocks of
    //! (42).
    HWY_INLINE vec pseudo_variance(int k, const cvec* filter) const
    {
        vec total = splat(0.0F);
        for (int offset = 1 - d_size; offset < d_size; ++offset) {
            if (offset == 0) {
                continue;
            }
            const int j = wrapped(k + offset);
            cvec leak = splat(cf32());
            for (int i = std::max(offset, 0); i < std::min(d_size, d_size + offset);
                 ++i) {
                leak = add_conj_product(leak, gain(j, i - offset), filter[i]);
            }
            total = hn::MulAdd(d_beliefs[j].excess,
                               hn::MulSub(leak.re, leak.re, leak.im * leak.im), total);
        }
        return total;
    }

    HWY_INLINE void visit(int k)
    {
        local_solve<max_size> local;
        DDMCM_UNROLL
        for (int j = 0; j < d_size; ++j) {
            local.h[j] = gain(k, j);
            const cvec* row = window(k) + j * (1 + d_size);
            const cvec* below = row + 1;
            local.y[j] = row[0];
            DDMCM_UNROLL
            for (int i = j; i < d_size; ++i) {
                local.covariance[i][j] = below[i - j];
            }
        }
        local.run(d_size, splat(noise_floor / 2));

        // Equations (29) and (32) leave the symbol's own belief out. By the
        // Sherman-Morrison formula, that only scales Σ⁻¹ h.
        belief own = d_beliefs[k];
        const vec boost =
            splat(1.0F) /
            hn::Max(hn::NegMulAdd(own.variance, local.gain, splat(1.0F)), splat(1e-6F));
        const vec power = local.gain * boost;
        cvec matched = scale(add_scaled(local.match, own.mean, local.gain), boost);
        store_rows(scale(matched, splat(1.0F) / hn::Max(power, splat(1e-20F))),
                   d_estimates + 2 * k * group_lanes);

        // The filter of (37) is a multiple of Σ⁻¹ h, so IMSE differs from IMLE only in
        // that its two axes share the error's variance unequally.
        vec trust[2] = { splat(1.0F), splat(1.0F) };
        if (d_settings.kind != equalizer_kind::imle) {
            local.finish_filter(d_size);
            const vec skew =
                limit(pseudo_variance(k, local.h) * boost / local.gain, 0.999F);
            trust[0] = trust[0] / (trust[0] + skew);
            trust[1] = trust[1] / (trust[1] - skew);
        }

        symbol_llrs llrs;
        load_prior(k, llrs);
        float* out = d_extrinsic + k * d_bits * group_lanes;
        DDMCM_UNROLL
        for (int axis = 0; axis < d_axes; ++axis) {
            const vec match = trust[axis] * (axis == 0 ? matched.re : matched.im);
            vec extrinsic[max_axis_bits];
            demap_axis(match, trust[axis] * power, d_levels, d_axis_bits, llrs[axis],
                       extrinsic);
            for (int bit = 0; bit < d_axis_bits; ++bit) {
                const vec damped = extrinsic[bit] * splat(d_settings.llr_scale);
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

    equalizer_settings d_settings;
    int d_count;
    int d_size;
    int d_bits;
    int d_axes;
    int d_axis_bits;
    float d_unit;
    float d_levels[1 << max_axis_bits] = {};
    const float* d_observed;
    const float* d_band;
    const float* d_noise;
    const float* d_unknown;
    const float* d_prior;
    float* d_extrinsic;
    float* d_estimates;
    belief* d_beliefs;
    cvec* d_states;
};

template <int Radius, int Bits>
HWY_NOINLINE void sweep_columns(const equalizer_job& job)
{
    for (int column = 0; column < job.system.observed.columns(); column += width) {
        sweep<Radius, Bits>(job, column).run();
    }
}

} // namespace

void equalize_columns(const equalizer_job& job)
{
    if (job.system.radius != 2) {
        sweep_columns<any, any>(job);
    } else if (job.points.bits() != 2) {
        sweep_columns<2, any>(job);
    } else {
        sweep_columns<2, 2>(job);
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
    // A belief and a state for each subcarrier, with margins.
    d_scratch.resize((system.subcarriers + 2 * system.radius) *
                     (4 + 2 + 2 * system.diagonals()) * group_lanes);
    const flush_subnormals guard;
    HWY_DYNAMIC_DISPATCH(equalize_columns)
    ({ settings, points, system, prior, extrinsic, d_estimates, d_scratch.data() });
}

} // namespace gr::ddmcm::core
#endif
