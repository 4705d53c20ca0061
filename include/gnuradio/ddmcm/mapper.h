// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ddmcm/config.h>

namespace gr::ddmcm {

/*!
 * \brief Gray-maps coded bits onto the used subcarriers.
 *
 * In: vectors of config::bits_per_symbol() bits. Out: symbols of config::subcarriers()
 * values in FFT order.
 */
class DDMCM_API mapper : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<mapper>;

    static sptr make(const config& cfg);
};

} // namespace gr::ddmcm
