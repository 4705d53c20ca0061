// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/taps_to_band.h>

#include "framing/link_settings.h"
#include "settings/settings_reader.h"
#include "waveform/coupling.h"
#include "window_block.h"

namespace gr::ddmcm {
namespace {

class taps_to_band_impl : public taps_to_band, public window_block
{
public:
    taps_to_band_impl(const config& cfg, const core::waveform& wave, int taps, int delay)
        : gr::block("ddmcm_taps_to_band", no_ports(), no_ports()),
          window_block(wave, delay, taps, cfg.band_size()),
          d_coupling(wave, { -delay, taps, wave.symbol_samples }, cfg.link().ici_radius())
    {
    }

private:
    void process_window(core::span<const gr_complex> window,
                        core::span<gr_complex> item) override
    {
        d_coupling.compute(window, item);
    }

    core::coupling d_coupling;
};

} // namespace

taps_to_band::sptr taps_to_band::make(const config& cfg, int taps, int delay)
{
    core::settings_reader(settings{ { "taps", taps } })
        .integer("taps", 0, 2 * core::max_taps);
    return gnuradio::make_block_sptr<taps_to_band_impl>(
        cfg, core::design_waveform(cfg.link().pulse), taps > 0 ? taps : cfg.taps(),
        checked_delay(delay));
}

} // namespace gr::ddmcm
