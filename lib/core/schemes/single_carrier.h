// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "waveform/prefixed_block.h"
#include "waveform/scheme.h"

namespace gr::ddmcm::core {

//! Single carrier with a cyclic prefix, for the channel that `block` was laid out for.
std::shared_ptr<const waveform_scheme> single_carrier_scheme(const prefixed_block& block,
                                                             const sampled_paths& paths);

} // namespace gr::ddmcm::core
