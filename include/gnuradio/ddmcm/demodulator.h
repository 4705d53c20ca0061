// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ddmcm/config.h>

namespace gr::ddmcm {

/*!
 * \brief Turns samples into symbols with the receive pulse.
 *
 * The first sample in must be the first that the modulator sent.
 */
class DDMCM_API demodulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<demodulator>;

    static sptr make(const config& cfg);
};

} // namespace gr::ddmcm
