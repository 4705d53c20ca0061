// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/demodulator.h>

#include "framing/link_settings.h"
#include "waveform/filter_bank.h"
#include "window_block.h"

namespace gr::ddmcm {
namespace {

class demodulator_impl : public demodulator, public window_block
{
public:
    demodulator_impl(const core::waveform& wave, int delay)
        : gr::block("ddmcm_demodulator", no_ports(), no_ports()),
          window_block(wave, delay, 1, wave.subcarriers), d_bank(wave, wave.rx_pulse)
    {
    }

private:
    void process_window(core::span<const gr_complex> window,
                        core::span<gr_complex> item) override
    {
        d_bank.analyze(window, item);
    }

    core::filter_bank d_bank;
};

} // namespace

demodulator::sptr demodulator::make(const config& cfg, int delay)
{
    return gnuradio::make_block_sptr<demodulator_impl>(
        core::design_waveform(cfg.link().pulse), checked_delay(delay));
}

} // namespace gr::ddmcm
