// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "equalization/turbo_loop.h"
#include "support/fft.h"

namespace gr::ddmcm::core {

/*!
 * The linear baselines of Ahmed et al. (2006), which equalize a whole single-carrier
 * block at once. Each turns a band in white noise into a system of radius 0, which the
 * turbo loop then only demaps.
 */
class block_equalizer
{
public:
    block_equalizer(block_filter kind, int cells, int radius);

    //! What the result points to lasts until the same lane is used again.
    symbol_system reduce(const symbol_system& block, int lane);

private:
    //! Each leaves the MMSE estimates and their mean squared errors.
    void solve_in_time(const symbol_system& block, double noise);
    void solve_in_frequency(const symbol_system& block, double noise);

    void form_normal_equations(const symbol_system& block, double noise);
    void factor_and_solve();
    void invert_within_band();
    //! Taking cells from the two ends in turn makes a band that does not wrap round.
    int place(int cell) const
    {
        return 2 * cell < d_cells ? 2 * cell : 2 * (d_cells - cell) - 1;
    }
    //! Row i of a matrix's upper band, to be indexed by the column.
    cf64* row(std::vector<cf64>& matrix, int i) const { return &matrix[i * d_width]; }
    int row_end(int i) const { return std::min(i + d_width + 1, d_cells); }

    block_filter d_kind;
    int d_cells;
    int d_radius;
    int d_width;                 //!< of the unwrapped band, above its diagonal
    std::vector<cf64> d_factor;  //!< Hᴴ H + σ² I, then D and U of its Uᴴ D U
    std::vector<cf64> d_inverse; //!< its inverse, within the band
    std::vector<cf64> d_solution;
    fft d_forward; //!< of the block, and of the mean taps
    fft d_backward;
    std::vector<cf64> d_estimates;
    std::vector<double> d_errors;
    std::vector<cf32> d_observed; //!< by lane
    std::vector<cf32> d_gains;
    std::vector<cf32> d_unit_noise{ 1 };
};

} // namespace gr::ddmcm::core
