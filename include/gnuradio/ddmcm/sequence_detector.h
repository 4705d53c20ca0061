// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ddmcm/config.h>

namespace gr::ddmcm {

/*!
 * \brief Finds the likeliest data of each symbol of an uncoded link, or nearly so.
 *
 * In, for each symbol: the demodulator's output, the band, and optionally the band's
 * error. Out: the information bits, one in each byte.
 */
class DDMCM_API sequence_detector : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sequence_detector>;

    /*!
     * \param search t_algorithm, m_algorithm, sphere, fano, dfe or viterbi. If empty, the
     *               config's detector, or t_algorithm if it has none.
     */
    static sptr
    make(const config& cfg, std::optional<double> snr_db, const std::string& search = "");

    //! Takes effect at the next frame.
    virtual void set_snr_db(std::optional<double> snr_db) = 0;

    /*!
     * symbols, operations (real multiply-accumulates), limit_events (searches that the
     * work limit cut short) and invalid (symbols with a NaN or an infinity).
     */
    virtual settings counters() const = 0;
};

} // namespace gr::ddmcm
