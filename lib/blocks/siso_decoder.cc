// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/siso_decoder.h>

#include "codewords/codeword_frame.h"
#include "stage_ports.h"

namespace gr::ddmcm {
namespace {

class siso_decoder_impl : public siso_decoder, public frame_block
{
public:
    explicit siso_decoder_impl(const config& cfg)
        : gr::block("ddmcm_siso_decoder", no_ports(), no_ports()),
          frame_block({ { stage_port::llrs(cfg) } },
                      { { stage_port::llrs(cfg), stage_port::info_bits(cfg) } }),
          d_decoder(core::codeword_frame_format(cfg.link())->codeword.make_decoder())
    {
    }

private:
    void process_frame() override
    {
        d_decoder->restart();
        d_decoder->decode(input<float>(0), output<float>(0));
        d_decoder->decisions(output<std::uint8_t>(1));
    }

    std::unique_ptr<core::soft_decoder> d_decoder;
};

} // namespace

siso_decoder::sptr siso_decoder::make(const config& cfg)
{
    return gnuradio::make_block_sptr<siso_decoder_impl>(cfg);
}

} // namespace gr::ddmcm
