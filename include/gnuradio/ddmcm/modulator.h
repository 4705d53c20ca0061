// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ddmcm/config.h>

namespace gr::ddmcm {

/*!
 * \brief Turns symbols into samples with the transmit pulse.
 *
 * Each symbol gives config::symbol_samples(). The pulses' tail follows the last one.
 */
class DDMCM_API modulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<modulator>;

    static sptr make(const config& cfg);
};

} // namespace gr::ddmcm
