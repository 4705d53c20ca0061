// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ddmcm/config.h>

namespace gr::ddmcm {

/*!
 * \brief Encodes, punctures and interleaves.
 *
 * In: bits, one in each byte, config::info_bits() to a frame. Out: for each data symbol,
 * a vector of config::bits_per_symbol() bits. Zeros complete the last frame of a stream.
 */
class DDMCM_API encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<encoder>;

    static sptr make(const config& cfg);
};

} // namespace gr::ddmcm
