// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/channel.h>

#include "settings/channel_keys.h"

#include <gnuradio/io_signature.h>

namespace gr::ddmcm {
namespace {

class channel_impl : public channel
{
public:
    explicit channel_impl(core::settings_reader reader)
        : gr::sync_block("ddmcm_channel",
                         gr::io_signature::make(1, 1, sizeof(gr_complex)),
                         gr::io_signature::make(0, 0, 0)),
          d_channel(core::read_channel_settings(reader)), d_values(reader.values())
    {
        const int size = sizeof(gr_complex);
        set_output_signature(
            gr::io_signature::makev(1, 2, { size, size * d_channel.taps() }));
    }

    int taps() const override { return d_channel.taps(); }
    int delay() const override { return d_channel.delay(); }

    void set_doppler(double doppler) override
    {
        change_doppler({ { "doppler", doppler } });
    }
    void set_doppler_hz(double hz) override { change_doppler({ { "doppler_hz", hz } }); }

    void set_snr_db(std::optional<double> snr_db) override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        d_channel.set_noise_ratio(core::noise_ratio(snr_db));
    }

    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override
    {
        const std::size_t count = noutput_items;
        core::span<gr_complex> true_taps;
        if (output_items.size() > 1) {
            true_taps = { static_cast<gr_complex*>(output_items[1]), count * taps() };
        }
        const gr::thread::scoped_lock lock(d_setlock);
        d_channel.process({ static_cast<const gr_complex*>(input_items[0]), count },
                          { static_cast<gr_complex*>(output_items[0]), count },
                          true_taps);
        return noutput_items;
    }

private:
    void change_doppler(const settings& change)
    {
        core::settings_reader reader(core::merge_settings(d_values, change));
        const gr::thread::scoped_lock lock(d_setlock);
        d_channel.set_doppler(core::read_doppler(reader));
    }

    core::fading_channel d_channel;
    const settings d_values;
};

} // namespace

channel::sptr channel::make(const settings& values)
{
    return gnuradio::make_block_sptr<channel_impl>(
        core::settings_reader(core::merge_settings(core::channel_defaults(), values)));
}

} // namespace gr::ddmcm
