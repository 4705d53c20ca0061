// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ddmcm/api.h>

#include <string>
#include <vector>

namespace gr::ddmcm {

//! The instruction sets that the kernels can use on this processor, widest first.
DDMCM_API std::vector<std::string> simd_paths();

//! The one in use.
DDMCM_API std::string simd_path();

//! Forces one, as the environment variable DDMCM_SIMD does, or "auto".
//! Nothing may be running.
DDMCM_API void set_simd_path(const std::string& name);

} // namespace gr::ddmcm
