// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/channel.h>

#include "equalization/band_system.h"
#include "settings/channel_keys.h"

#include <gnuradio/io_signature.h>

#include <deque>

namespace gr::ddmcm {
namespace {

class channel_impl : public channel
{
public:
    explicit channel_impl(core::settings_reader reader)
        : gr::sync_block("ddmcm_channel",
                         gr::io_signature::make(1, 1, sizeof(gr_complex)),
                         gr::io_signature::make(0, 0, 0))
    {
        core::channel_settings each = core::read_channel_settings(reader);
        const std::uint64_t seed = each.seed;
        const int antennas = reader.integer("antennas", 1, core::max_antennas);
        for (int antenna = 0; antenna < antennas; ++antenna) {
            each.seed = core::antenna_seed(seed, antenna);
            d_channels.emplace_back(each);
        }
        d_values = reader.values();
        const int size = sizeof(gr_complex);
        std::vector<int> sizes(antennas, size);
        sizes.resize(2 * antennas, size * d_channels.front().taps());
        set_output_signature(gr::io_signature::makev(antennas, 2 * antennas, sizes));
    }

    int taps() const override { return d_channels.front().taps(); }
    int delay() const override { return d_channels.front().delay(); }

    void set_doppler(double doppler) override
    {
        change_doppler({ { "doppler", doppler } });
    }
    void set_doppler_hz(double hz) override { change_doppler({ { "doppler_hz", hz } }); }

    void set_snr_db(std::optional<double> snr_db) override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        for (auto& path : d_channels) {
            path.set_noise_ratio(core::noise_ratio(snr_db));
        }
    }

    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override
    {
        const std::size_t count = noutput_items;
        const auto output = [&](std::size_t port, int width) -> core::span<gr_complex> {
            if (port >= output_items.size()) {
                return {};
            }
            return { static_cast<gr_complex*>(output_items[port]), count * width };
        };
        const gr::thread::scoped_lock lock(d_setlock);
        for (std::size_t antenna = 0; antenna < d_channels.size(); ++antenna) {
            d_channels[antenna].process(
                { static_cast<const gr_complex*>(input_items[0]), count },
                output(antenna, 1), output(d_channels.size() + antenna, taps()));
        }
        return noutput_items;
    }

private:
    void change_doppler(const settings& change)
    {
        core::settings_reader reader(core::merge_settings(d_values, change));
        const gr::thread::scoped_lock lock(d_setlock);
        for (auto& path : d_channels) {
            path.set_doppler(core::read_doppler(reader));
        }
    }

    std::deque<core::fading_channel> d_channels; //!< one for each antenna
    settings d_values;
};

} // namespace

channel::sptr channel::make(const settings& values)
{
    return gnuradio::make_block_sptr<channel_impl>(core::settings_reader(
        core::merge_channel_settings(core::channel_defaults(), values)));
}

} // namespace gr::ddmcm
