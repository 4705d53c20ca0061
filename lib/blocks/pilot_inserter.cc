// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/pilot_inserter.h>

#include "codewords/codeword_frame.h"
#include "stage_ports.h"

namespace gr::ddmcm {
namespace {

class pilot_inserter_impl : public pilot_inserter, public frame_block
{
public:
    explicit pilot_inserter_impl(const config& cfg)
        : gr::block("ddmcm_pilot_inserter", no_ports(), no_ports()),
          frame_block(
              { { frame_port::of<gr_complex>(cfg.data_symbols(), cfg.subcarriers()) } },
              { { stage_port::symbols(cfg) } }),
          d_frame(cfg.link())
    {
    }

private:
    void process_frame() override
    {
        const int n = core::length(d_frame.pilot);
        const gr_complex* in = input<gr_complex>(0).data();
        gr_complex* out = output<gr_complex>(0).data();
        for (const int symbol : d_frame.pilot_symbols) {
            std::copy_n(d_frame.pilot.begin(), n, out + symbol * n);
        }
        for (const int symbol : d_frame.data_symbols) {
            std::copy_n(in, n, out + symbol * n);
            in += n;
        }
    }

    core::codeword_frame d_frame;
};

} // namespace

pilot_inserter::sptr pilot_inserter::make(const config& cfg)
{
    return gnuradio::make_block_sptr<pilot_inserter_impl>(cfg);
}

} // namespace gr::ddmcm
