// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/siso_equalizer.h>

#include "codewords/codeword_receiver.h"
#include "settings/channel_keys.h"
#include "stage_ports.h"

namespace gr::ddmcm {
namespace {

class siso_equalizer_impl : public siso_equalizer, public frame_block
{
public:
    siso_equalizer_impl(const config& cfg, std::optional<double> snr_db)
        : gr::block("ddmcm_siso_equalizer", no_ports(), no_ports()),
          frame_block(stage_port::equalizer_inputs(cfg, { stage_port::llrs(cfg) }),
                      { { stage_port::llrs(cfg) } }),
          d_receiver(cfg.link(), core::noise_ratio(snr_db))
    {
    }

    void set_snr_db(std::optional<double> snr_db) override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        d_receiver.set_noise_ratio(core::noise_ratio(snr_db));
    }

private:
    void process_frame() override
    {
        const int count = d_receiver.antennas();
        for (int antenna = 0; antenna < count; ++antenna) {
            d_receiver.load(input<gr_complex>(antenna),
                            input<gr_complex>(count + antenna),
                            input<float>(2 * count + 1 + antenna), antenna);
        }
        d_receiver.loop().equalize(input<float>(2 * count), output<float>(0));
    }

    core::codeword_receiver d_receiver;
};

} // namespace

siso_equalizer::sptr siso_equalizer::make(const config& cfg, std::optional<double> snr_db)
{
    return gnuradio::make_block_sptr<siso_equalizer_impl>(cfg, snr_db);
}

} // namespace gr::ddmcm
