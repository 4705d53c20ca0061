// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "detection/search_settings.h"
#include "support/random.h"
#include "support/types.h"

namespace gr::ddmcm::core {

//! All that happened to one simulated frame.
struct trial {
    std::vector<std::uint8_t> sent;    //!< information bits
    std::vector<std::uint8_t> decoded; //!< as many
    std::vector<cf32> samples; //!< what the receiver was given, antenna after antenna
    std::vector<cf32> taps;    //!< at each sample, if the receiver was told them
    std::vector<int> errors_by_iteration;
    int samples_sent = 0;
    detection_counts detection;

    int bit_errors() const
    {
        int count = 0;
        for (std::size_t i = 0; i < sent.size(); ++i) {
            count += sent[i] ^ decoded[i];
        }
        return count;
    }
};

//! A link, a channel and a noise level, to be tried again and again.
class simulation
{
public:
    simulation() = default;
    simulation(const simulation&) = delete;
    simulation& operator=(const simulation&) = delete;
    virtual ~simulation() = default;

    //! The result depends on the seed alone, and lasts until the next call.
    virtual const trial& run(std::uint64_t seed) = 0;
};

//! The independent random streams of a trial, for derive_seed().
enum trial_stream {
    channel_stream,
    data_stream,
    radio_stream,
    noise_stream,
    train_stream,
    interference_stream
};

inline void draw_bits(split_mix& random, span<std::uint8_t> bits)
{
    for (auto& bit : bits) {
        bit = random.next() >> 63U;
    }
}

} // namespace gr::ddmcm::core
