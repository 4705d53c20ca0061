// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/constellation.h"
#include "equalization/band_system.h"

namespace gr::ddmcm::core {

/*!
 * The place in `carriers` of one that follows 2D or more unused ones. No ICI crosses such
 * a gap, so the matrix is banded if it starts there. -1 if there is none.
 *
 * \param carriers FFT bins, once round the circle in rising order
 */
int first_after_gap(const std::vector<int>& carriers, int subcarriers, int ici_radius);

/*!
 * MMSE-GDFE preprocessing in O(D²N), after Hwang and Schniter, "Efficient Sequence
 * Detection of Multi-Carrier Transmissions over Doubly Dispersive Channels", section 3.1.
 *
 * It finds the lower triangle G with G Gᴴ = Hᴴ H + λI, and ρ with G ρ = Hᴴ x, for the
 * used columns of H. Then |ρ - Gᴴ s|² is |x - H s|² + λ|s|², but for a constant. A row of
 * G reaches 2D places left of the diagonal. Only the last 2D rows, the border, are full,
 * since the band wraps round.
 *
 * The work is in complex numbers, for half the cost of the paper's real model.
 */
class gdfe
{
public:
    //! \param has_real_symbols keeps the real parts of Hᴴ H and Hᴴ x, as BPSK needs
    gdfe(std::vector<int> carriers,
         int subcarriers,
         int ici_radius,
         bool has_real_symbols);

    //! Returns the real multiply-accumulates.
    //! \param noise_power λ, above zero
    std::int64_t factor(const symbol_system& system, double noise_power);
    //! Whether the last system was free of NaN and infinity.
    bool is_finite() const;

    int size() const { return length(d_carriers); }
    int reach() const { return 2 * d_radius; }
    int border() const { return d_border; }
    /*!
     * The place among the carriers of the symbol that a row stands for. The order is a
     * rotation: to start after a gap if there is one, else to end with the strongest.
     */
    int place(int row) const { return (d_rotation + row) % size(); }

    int first_column(int row) const
    {
        return row < size() - d_border ? std::max(row - reach(), 0) : 0;
    }
    //! G, from first_column() to the diagonal.
    cf64 at(int row, int column) const { return d_factor[d_origins[row] + column]; }
    //! ρ.
    cf64 target(int row) const { return d_targets[row]; }

private:
    void load_columns(span<const cf32> band);
    cf64 correlation(int first_place, int second_place);
    cf64 matched(int place, span<const cf32> observed);
    cf64 inner_product(const cf64* values, const cf64* conjugated, int count);

    std::vector<int> d_carriers;
    int d_subcarriers;
    int d_radius;
    bool d_has_real_symbols;
    int d_rotation;
    int d_border;
    std::vector<int> d_origins;  //!< where column 0 of each row would be in d_factor
    std::vector<cf64> d_columns; //!< of H, 2D + 1 values each
    std::vector<double> d_energies;
    std::vector<cf64> d_factor;
    std::vector<double> d_inverse_diagonal;
    std::vector<cf64> d_targets;
    std::int64_t d_operations = 0;
};

} // namespace gr::ddmcm::core
