// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "estimation/delay_doppler_model.h"
#include "estimation/scattering_function.h"

namespace gr::ddmcm::core {

struct fit_effort {
    int steps; //!< of conjugate gradients, at most
    //! It stops after a step that takes a smaller share off the residual.
    float least_gain = 0.05F;
    //! On all taps, not only on those that are known to have some.
    bool seeks_paths = true;
    /*!
     * The share of its move since the last estimate by which it goes further. Soft
     * symbols lean towards the estimate that they came from, so each new one falls short.
     */
    float momentum = 0;
};

/*!
 * The Wiener estimate of a frame's channel: the coefficients c of a delay_doppler_model
 * that minimise Σ w |x - A c|² + Σ |c|² / S, where S is the scattering_function.
 *
 * Conjugate gradients approach it from the last estimate. A^H W A is nearly γ I on what
 * the frame can show, which gives the preconditioner, the error's power, and the unbiased
 * estimates that S is fitted to.
 */
class channel_fit
{
public:
    /*!
     * \param usable    the taps on which paths are sought
     * \param occupancy the share of the subcarriers that are used
     */
    channel_fit(const waveform& wave,
                const tap_grid& grid,
                tap_range usable,
                double occupancy);

    //! Starts from no channel. `doppler` is in cycles per sample.
    void start(span<const cf32> received,
               const std::vector<float>& delay_profile,
               tap_range support,
               double doppler);

    //! What is thought to have been sent.
    void set_symbols(span<const cf32> cells, const distortion& distort);

    //! Fits, and from now on leaves out, a multiple of `shape` in what was received.
    void remove(span<const cf32> shape, float expected_power, span<const float> weights);

    /*!
     * \param weights   w, for each cell
     * \param strengths the power that the symbols put in each cell, on a unit channel
     */
    void refine(span<const float> weights,
                span<const float> strengths,
                const fit_effort& effort);

    //! Scales the residual's powers up by the share of each cell's noise that was fitted.
    void undo_leverage(span<const float> weights,
                       span<const float> strengths,
                       span<float> powers) const;

    //! x - A c
    span<const cf32> residual() const { return d_residual; }
    //! Node after node. They last until the next call.
    span<const cf32> taps() { return d_model.taps(d_coefficients, d_range); }
    const tap_grid& grid() const { return d_model.grid(); }
    const std::vector<float>& delay_profile() const
    {
        return d_scattering.delay_profile();
    }
    tap_range usable() const { return d_usable; }
    //! The taps that are estimated. The rest are zero.
    tap_range range() const { return d_range; }
    //! Those that stand out from the noise.
    tap_range support() const { return d_scattering.support(); }
    //! The expected power of the error in the taps, all together.
    float error() const { return d_error; }

private:
    span<cf32> rows(aligned_vector<cf32>& coefficients, tap_range range) const;
    void update_residual();
    void find_gradient(span<const float> weights, tap_range range);
    void learn(span<const float> weights,
               span<const float> strengths,
               float gain,
               tap_range searched);
    void prepare(float gain);
    void carry_on(float momentum);
    void descend(span<const float> weights, const fit_effort& effort);

    delay_doppler_model d_model;
    scattering_function d_scattering;
    int d_subcarriers;
    int d_symbol_samples;
    double d_occupancy;
    tap_range d_usable;
    tap_range d_range{};
    bool d_has_estimate = false;
    float d_error = 0;
    float d_outlier_floor = 0; //!< what noise alone does not reach
    cf32 d_removed;            //!< the multiple so far

    // For each cell.
    aligned_vector<cf32> d_received;
    aligned_vector<cf32> d_residual;
    aligned_vector<cf32> d_change;
    aligned_vector<cf32> d_weighted;
    aligned_vector<float> d_cell_powers;
    // For each coefficient.
    aligned_vector<cf32> d_coefficients;
    aligned_vector<cf32> d_last_fit; //!< before its momentum; empty if it had none
    aligned_vector<cf32> d_gradient;
    aligned_vector<cf32> d_direction;
    aligned_vector<cf32> d_scaled;
    aligned_vector<float> d_unbiased_powers; //!< the unbiased estimate's power
    aligned_vector<float> d_stiffness;       //!< 1 / S
    aligned_vector<float> d_preconditioner;  //!< 1 / (γ + 1 / S)
};

} // namespace gr::ddmcm::core
