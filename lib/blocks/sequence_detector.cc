// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/sequence_detector.h>

#include "codewords/uncoded_receiver.h"
#include "settings/channel_keys.h"
#include "stage_ports.h"

#include <mutex>

namespace gr::ddmcm {
namespace {

class sequence_detector_impl : public sequence_detector, public frame_block
{
public:
    sequence_detector_impl(const config& cfg, std::optional<double> snr_db)
        : gr::block("ddmcm_sequence_detector", no_ports(), no_ports()),
          frame_block(stage_port::equalizer_inputs(cfg),
                      { { stage_port::info_bits(cfg) } }),
          d_receiver(cfg.link(), core::noise_ratio(snr_db))
    {
    }

    void set_snr_db(std::optional<double> snr_db) override
    {
        const double ratio = core::noise_ratio(snr_db);
        const std::lock_guard lock(d_mutex);
        d_new_noise_ratio = ratio;
    }

    settings counters() const override
    {
        const std::lock_guard lock(d_mutex);
        return { { "symbols", d_counts.symbols },
                 { "operations", d_counts.operations },
                 { "limit_events", d_counts.limit_events },
                 { "invalid", d_counts.invalid } };
    }

private:
    void process_frame() override
    {
        std::unique_lock lock(d_mutex);
        core::detection_counts counts = d_counts;
        const auto ratio = std::exchange(d_new_noise_ratio, std::nullopt);
        lock.unlock();
        if (ratio) {
            d_receiver.set_noise_ratio(*ratio);
        }
        d_receiver.detect(input<gr_complex>(0), input<gr_complex>(1), input<float>(2),
                          output<std::uint8_t>(0), counts);
        lock.lock();
        d_counts = counts;
    }

    core::uncoded_receiver d_receiver;
    // A frame can take a second, so callers do not wait for d_setlock.
    mutable std::mutex d_mutex;
    std::optional<double> d_new_noise_ratio;
    core::detection_counts d_counts;
};

} // namespace

sequence_detector::sptr sequence_detector::make(const config& cfg,
                                                std::optional<double> snr_db,
                                                const std::string& search)
{
    settings choice;
    if (!search.empty()) {
        choice["detector"] = search;
    } else if (cfg.link().search.kind == core::search_kind::none) {
        choice["detector"] = "t_algorithm";
    }
    return gnuradio::make_block_sptr<sequence_detector_impl>(cfg.replace(choice), snr_db);
}

} // namespace gr::ddmcm
