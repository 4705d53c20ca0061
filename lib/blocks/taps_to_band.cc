// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/taps_to_band.h>

#include "frame_block.h"
#include "framing/link_settings.h"
#include "settings/settings_reader.h"
#include "waveform/coupling.h"

namespace gr::ddmcm {
namespace {

class taps_to_band_impl : public taps_to_band, public frame_block
{
public:
    taps_to_band_impl(const config& cfg, const core::waveform& wave, int taps)
        : gr::block("ddmcm_taps_to_band", no_ports(), no_ports()),
          frame_block({ { frame_port::of<gr_complex>(
                          wave.symbol_samples, taps, wave.tail_samples()) } },
                      { { frame_port::of<gr_complex>(1, cfg.band_size()) } }),
          d_coupling(wave, { 0, taps, wave.symbol_samples }, cfg.link().ici_radius())
    {
    }

private:
    void process_frame() override
    {
        d_coupling.compute(input<gr_complex>(0), output<gr_complex>(0));
    }

    core::coupling d_coupling;
};

} // namespace

taps_to_band::sptr taps_to_band::make(const config& cfg, int taps)
{
    core::settings_reader(settings{ { "taps", taps } })
        .integer("taps", 0, 2 * core::max_taps);
    return gnuradio::make_block_sptr<taps_to_band_impl>(
        cfg, core::design_waveform(cfg.link().pulse), taps > 0 ? taps : cfg.taps());
}

} // namespace gr::ddmcm
