// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "frame_block.h"

#include <gnuradio/ddmcm/config.h>

// The streams between the stage blocks, a frame at a time.
namespace gr::ddmcm::stage_port {

inline frame_port info_bits(const config& cfg)
{
    return frame_port::of<std::uint8_t>(cfg.info_bits());
}

inline frame_port llrs(const config& cfg)
{
    return frame_port::of<float>(cfg.data_symbols(), cfg.bits_per_symbol());
}

inline frame_port symbols(const config& cfg)
{
    return frame_port::of<gr_complex>(cfg.frame_symbols(), cfg.subcarriers());
}

inline frame_port bands(const config& cfg)
{
    return frame_port::of<gr_complex>(cfg.frame_symbols(), cfg.band_size());
}

inline frame_port band_errors(const config& cfg)
{
    return frame_port::of<float>(cfg.frame_symbols());
}

} // namespace gr::ddmcm::stage_port
