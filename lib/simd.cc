// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/simd.h>

#include "support/simd.h"

namespace gr::ddmcm {

std::vector<std::string> simd_paths() { return core::simd_paths(); }
std::string simd_path() { return core::simd_path(); }
void set_simd_path(const std::string& name) { core::force_simd_path(name); }

} // namespace gr::ddmcm
