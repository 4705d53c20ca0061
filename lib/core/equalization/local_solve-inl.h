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
 * Σ = U D⁻¹ U^H in each lane. Pass a constant size for the loops to be unrolled.
 */
template <int MaxSize>
class local_solve
{
public:
    vec gain;             //!< h^H Σ⁻¹ h
    cvec match;           //!< h^H Σ⁻¹ y
    cvec filter[MaxSize]; //!< Σ⁻¹ h, after finish_filter()

    /*!
     * Asks for covariance(i, j), with i >= j, h(i) and y(i), once each. Rounding cannot
     * take a pivot below `least_pivot`.
     */
    template <typename Matrix, typename Column, typename Observation>
    HWY_INLINE void
    run(int size, vec least_pivot, Matrix covariance, Column h, Observation y)
    {
        gain = splat(0.0F);
        match = splat(cf32());
        cvec white_y[MaxSize];
        DDMCM_UNROLL
        for (int j = 0; j < size; ++j) {
            cvec row[MaxSize];
            vec pivot = covariance(j, j).re;
            DDMCM_UNROLL
            for (int m = 0; m < j; ++m) {
                row[m] = scale(d_factor[j][m], d_inverse[m]);
                pivot = sub_dot(pivot, d_factor[j][m], row[m]);
            }
            d_inverse[j] = splat(1.0F) / hn::Max(pivot, least_pivot);
            DDMCM_UNROLL
            for (int i = j + 1; i < size; ++i) {
                cvec entry = covariance(i, j);
                DDMCM_UNROLL
                for (int m = 0; m < j; ++m) {
                    entry = sub_conj_product(entry, d_factor[i][m], row[m]);
                }
                d_factor[i][j] = entry;
            }
            cvec own_h = h(j);
            cvec own_y = y(j);
            DDMCM_UNROLL
            for (int m = 0; m < j; ++m) {
                own_h = sub_product(own_h, row[m], filter[m]);
                own_y = sub_product(own_y, row[m], white_y[m]);
            }
            filter[j] = own_h;
            white_y[j] = own_y;
            cvec weighted = scale(own_h, d_inverse[j]);
            gain = add_dot(gain, own_h, weighted);
            match = add_conj_product(match, own_y, weighted);
        }
    }

    HWY_INLINE void finish_filter(int size)
    {
        DDMCM_UNROLL
        for (int j = size - 1; j >= 0; --j) {
            cvec entry = filter[j];
            DDMCM_UNROLL
            for (int i = j + 1; i < size; ++i) {
                entry = sub_conj_product(entry, filter[i], d_factor[i][j]);
            }
            filter[j] = scale(entry, d_inverse[j]);
        }
    }

private:
    cvec d_factor[MaxSize][MaxSize]; //!< U, below its diagonal
    vec d_inverse[MaxSize];          //!< of that diagonal, which is D
};

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
