// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/soft_decoder.h"

#include <algorithm>

namespace gr::ddmcm::core {

void soft_decoder::configure(const codeword_format& format, span<const int> places)
{
    d_bcjr.configure(format.code().kind, format.code().steps(format.info_bits()));
    d_has_repeats = format.sent_bits() > format.code().coded_bits(format.info_bits());
    d_routes.resize(format.sent_bits());
    d_least_size = 0;
    for (int bit = 0; bit < format.sent_bits(); ++bit) {
        d_routes[bit] = { places.empty() ? bit : places[bit],
                          d_bcjr.slot(format.sources()[bit]) };
        d_least_size = std::max(d_least_size, d_routes[bit].place + 1);
    }
}

void soft_decoder::decode(span<const float> llrs, span<float> extrinsic)
{
    Expects(length(llrs) >= d_least_size && length(extrinsic) >= d_least_size);
    const float* in = llrs.data();
    float* out = extrinsic.data();
    float* total = d_bcjr.clear_input();
    for (const auto [place, slot] : d_routes) {
        total[slot] += in[place];
    }
    d_bcjr.run();
    const float* from_code = d_bcjr.extrinsic();
    for (const auto [place, slot] : d_routes) {
        out[place] =
            d_has_repeats ? from_code[slot] + (total[slot] - in[place]) : from_code[slot];
    }
}

} // namespace gr::ddmcm::core
