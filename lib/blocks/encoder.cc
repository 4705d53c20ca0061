// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/encoder.h>

#include "codewords/codeword_frame.h"
#include "stage_ports.h"

namespace gr::ddmcm {
namespace {

class encoder_impl : public encoder, public frame_block
{
public:
    explicit encoder_impl(const config& cfg)
        : gr::block("ddmcm_encoder", no_ports(), no_ports()),
          frame_block({ { stage_port::info_bits(cfg) } },
                      { { frame_port::of<std::uint8_t>(cfg.data_symbols(),
                                                       cfg.bits_per_symbol()) } }),
          d_format(core::codeword_frame_format(cfg.link())),
          d_data_symbols(cfg.data_symbols())
    {
    }

private:
    void process_frame() override
    {
        const auto bits = input<std::uint8_t>(0);
        if (!d_has_warned && *std::max_element(bits.begin(), bits.end()) > 1) {
            d_logger->warn(
                "only the lowest bit of each byte is sent: unpack the bytes first");
            d_has_warned = true;
        }
        d_format->codeword.encode(bits, output<std::uint8_t>(0));
    }

    int finish(int leftover) override
    {
        process_frame();
        return leftover > 0 ? d_data_symbols : 0;
    }

    std::shared_ptr<const core::frame_format> d_format;
    int d_data_symbols;
    bool d_has_warned = false;
};

} // namespace

encoder::sptr encoder::make(const config& cfg)
{
    return gnuradio::make_block_sptr<encoder_impl>(cfg);
}

} // namespace gr::ddmcm
