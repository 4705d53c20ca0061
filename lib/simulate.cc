// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ddmcm/simulate.h>

#include "settings/channel_keys.h"
#include "simulation/codeword_simulation.h"

namespace gr::ddmcm {

struct simulator::state {
    state(const config& cfg, double noise_ratio, core::settings_reader channel)
        : simulation(cfg.link(), core::read_channel_model(channel), noise_ratio)
    {
    }

    const core::trial& run(std::uint64_t seed, std::int64_t frame)
    {
        return simulation.run(core::derive_seed(seed, frame));
    }

    core::codeword_simulation simulation;
};

simulator::simulator(const config& cfg,
                     std::optional<double> snr_db,
                     const settings& channel)
    : d_state(std::make_shared<state>(
          cfg,
          core::noise_ratio(snr_db),
          core::settings_reader(core::merge_settings(cfg.channel_settings(), channel))))
{
}

error_counts
simulator::run(std::uint64_t seed, std::int64_t first_frame, std::int64_t frames)
{
    error_counts counts;
    for (; counts.frames < frames; ++counts.frames) {
        const core::trial& trial = d_state->run(seed, first_frame + counts.frames);
        const std::int64_t errors = trial.bit_errors();
        counts.frame_errors += errors > 0 ? 1 : 0;
        counts.bits += core::length(trial.sent);
        counts.bit_errors += errors;
        counts.squared_bit_errors += errors * errors;
        counts.samples += trial.samples_sent;
        counts.bit_errors_by_iteration.resize(trial.errors_by_iteration.size());
        for (std::size_t i = 0; i < trial.errors_by_iteration.size(); ++i) {
            counts.bit_errors_by_iteration[i] += trial.errors_by_iteration[i];
        }
    }
    return counts;
}

frame_trace simulator::trace(std::uint64_t seed, std::int64_t frame)
{
    const core::trial& trial = d_state->run(seed, frame);
    return { trial.sent, trial.decoded, trial.samples, trial.taps };
}

} // namespace gr::ddmcm
