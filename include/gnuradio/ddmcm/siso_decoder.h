// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ddmcm/config.h>

namespace gr::ddmcm {

/*!
 * \brief Deinterleaves, and decodes: by BCJR, or for LDPC by belief propagation.
 *
 * In, for each data symbol: L-values, ln P(0)/P(1). Out: extrinsic L-values in the same
 * order; optionally the information bits, one in each byte.
 */
class DDMCM_API siso_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<siso_decoder>;

    static sptr make(const config& cfg);
};

} // namespace gr::ddmcm
