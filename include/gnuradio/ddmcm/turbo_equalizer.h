// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ddmcm/config.h>

namespace gr::ddmcm {

/*!
 * \brief Runs the equalizer and the decoder in turns on each frame.
 *
 * In, for each symbol: the demodulator's output, the band, and optionally the band's
 * error. Out: the information bits, one in each byte. Optionally out: for each of those
 * bits, a vector of its values after each iteration; and the equalized data values, one
 * by one.
 *
 * With several antennas, the symbols, the band and the error each have a port for each.
 */
class DDMCM_API turbo_equalizer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<turbo_equalizer>;

    static sptr make(const config& cfg, std::optional<double> snr_db);

    //! Takes effect at the next frame.
    virtual void set_snr_db(std::optional<double> snr_db) = 0;
};

} // namespace gr::ddmcm
