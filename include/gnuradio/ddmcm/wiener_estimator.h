// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ddmcm/config.h>

namespace gr::ddmcm {

/*!
 * \brief Estimates each symbol's band from the nearest pilot symbols of its frame.
 *
 * In: demodulated symbols. Out: the band, as taps_to_band gives it; optionally the noise
 * power that its error is expected to add.
 * With several antennas, each of these has a port for each.
 */
class DDMCM_API wiener_estimator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<wiener_estimator>;

    static sptr make(const config& cfg, std::optional<double> snr_db);

    //! Takes effect at the next frame.
    virtual void set_snr_db(std::optional<double> snr_db) = 0;
    //! In cycles per sample. It starts as the config's.
    virtual void set_doppler(double doppler) = 0;
};

} // namespace gr::ddmcm
