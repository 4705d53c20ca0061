// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/demodulator.h>

#include "frame_block.h"
#include "framing/link_settings.h"
#include "waveform/filter_bank.h"

namespace gr::ddmcm {
namespace {

class demodulator_impl : public demodulator, public frame_block
{
public:
    explicit demodulator_impl(const core::waveform& wave)
        : gr::block("ddmcm_demodulator", no_ports(), no_ports()),
          frame_block({ { frame_port::of<gr_complex>(
                          wave.symbol_samples, 1, wave.tail_samples()) } },
                      { { frame_port::of<gr_complex>(1, wave.subcarriers) } }),
          d_bank(wave, wave.rx_pulse)
    {
    }

private:
    void process_frame() override
    {
        d_bank.analyze(input<gr_complex>(0), output<gr_complex>(0));
    }

    core::filter_bank d_bank;
};

} // namespace

demodulator::sptr demodulator::make(const config& cfg)
{
    return gnuradio::make_block_sptr<demodulator_impl>(
        core::design_waveform(cfg.link().pulse));
}

} // namespace gr::ddmcm
