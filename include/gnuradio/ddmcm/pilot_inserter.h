// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ddmcm/config.h>

namespace gr::ddmcm {

/*!
 * \brief Puts a pilot symbol first and last in a frame, and every pilot_period symbols.
 *
 * In: config::data_symbols() symbols to a frame. Out: config::frame_symbols().
 */
class DDMCM_API pilot_inserter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pilot_inserter>;

    static sptr make(const config& cfg);
};

} // namespace gr::ddmcm
