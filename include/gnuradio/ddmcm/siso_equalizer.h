// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ddmcm/config.h>

namespace gr::ddmcm {

/*!
 * \brief One soft-in soft-out pass of the equalizer.
 *
 * In, for each symbol: the demodulator's output and the band. In, for each data symbol:
 * prior L-values, ln P(0)/P(1). In, optionally: the band's error. Out, for each data
 * symbol: extrinsic L-values.
 *
 * With several antennas, the symbols, the band and the error each have a port for each.
 */
class DDMCM_API siso_equalizer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<siso_equalizer>;

    static sptr make(const config& cfg, std::optional<double> snr_db);

    //! Takes effect at the next frame.
    virtual void set_snr_db(std::optional<double> snr_db) = 0;
};

} // namespace gr::ddmcm
