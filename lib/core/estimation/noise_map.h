// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

namespace gr::ddmcm::core {

/*!
 * The noise that each cell of a frame has beyond the usual, because an interferer or an
 * impulse hit it. It is zero wherever the residual shows no more than chance would give.
 */
class noise_map
{
public:
    explicit noise_map(int subcarriers) : d_subcarriers(subcarriers) {}

    //! \param known what each cell has for certain; empty for none
    void start(span<const float> known);

    /*!
     * Looks for an excess in single cells, then in patches, along carriers and along
     * symbols. Each shape is given only what the smaller ones have not explained.
     * \param powers      of the residual
     * \param uncertainty the part of those that is expected from errors in the symbols
     * \param usual       the part that is expected from noise
     */
    void fit(span<const float> powers, span<const float> uncertainty, float usual);

    //! For each cell; empty if there is none.
    span<const float> extra() const { return d_extra; }

private:
    struct shape {
        int symbols; //!< to each side
        int carriers;
        float significance; //!< in standard deviations
    };

    void add_up(aligned_vector<float>& values, const shape& around);

    int d_subcarriers;
    span<const float> d_known;
    aligned_vector<float> d_extra;
    aligned_vector<float> d_excess;
    aligned_vector<float> d_weights;
    aligned_vector<float> d_sums;
    std::vector<double> d_running;
};

} // namespace gr::ddmcm::core
