// SPDX-License-Identifier: GPL-3.0-or-later

#if defined(DDMCM_LOCAL_SOLVE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DDMCM_LOCAL_SOLVE_INL_H
#undef DDMCM_LOCAL_SOLVE_INL_H
#else
#define DDMCM_LOCAL_SOLVE_INL_H
#endif

#include "support/vector_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {

/*!
 * The local solve: a symbol s is seen as y = h s + q, where q has covariance Σ. Factors
 * Σ = L D L^H in place, in each lane. Pass a constant size for the loops to be unrolled.
 */
template <int MaxSize>
struct local_solve {
    cvec covariance[MaxSize][MaxSize]; //!< the lower triangle of Σ
    cvec h[MaxSize];
    cvec y[MaxSize];

    vec gain;   //!< h^H Σ⁻¹ h
    cvec match; //!< h^H Σ⁻¹ y

    //! Overwrites the inputs. Rounding cannot take a pivot below `least_pivot`.
    HWY_INLINE void run(int size, vec least_pivot)
    {
        gain = splat(0.0F);
        match = splat(cf32());
        DDMCM_UNROLL
        for (int j = 0; j < size; ++j) {
            const vec inverse = splat(1.0F) / hn::Max(covariance[j][j].re, least_pivot);
            DDMCM_UNROLL
            for (int i = size - 1; i > j; --i) {
                cvec factor = scale(covariance[i][j], inverse);
                DDMCM_UNROLL
                for (int m = j + 1; m <= i; ++m) {
                    covariance[i][m] =
                        sub_conj_product(covariance[i][m], factor, covariance[m][j]);
                }
                h[i] = sub_product(h[i], factor, h[j]);
                y[i] = sub_product(y[i], factor, y[j]);
                covariance[i][j] = factor;
            }
            cvec weighted = scale(h[j], inverse);
            gain = add_dot(gain, h[j], weighted);
            match = add_conj_product(match, y[j], weighted);
            h[j] = weighted;
        }
    }

    //! After run(): turns h into the filter Σ⁻¹ h.
    HWY_INLINE void finish_filter(int size)
    {
        DDMCM_UNROLL
        for (int j = size - 2; j >= 0; --j) {
            DDMCM_UNROLL
            for (int i = j + 1; i < size; ++i) {
                h[j] = sub_conj_product(h[j], h[i], covariance[i][j]);
            }
        }
    }
};

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
