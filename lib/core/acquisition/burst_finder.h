// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "acquisition/marker_search.h"
#include "packets/packet_decoder.h"

#include <deque>
#include <functional>

namespace gr::ddmcm::core {

struct finder_counts {
    std::int64_t samples = 0;
    std::int64_t clipped = 0; //!< samples with a part at or beyond ±0.99
    std::int64_t invalid = 0; //!< NaN or infinite; they are taken as zero
    double energy = 0;        //!< of a mean antenna, since it was last cleared
    std::int64_t detections = 0;
    std::int64_t header_failures = 0;
    //! Bursts cut short by later ones, or by the stream's end.
    std::int64_t abandoned = 0;
};

/*!
 * Finds bursts in a stream and reads their headers. What it finds does not depend on how
 * the stream is cut.
 *
 * The search goes on inside a burst, because samples may have been lost and the next
 * burst may come early. Bursts are handed over in the order that they end.
 */
class burst_finder
{
public:
    using handler = std::function<void(burst)>;

    burst_finder(const link_settings& link, handler on_burst);

    //! Takes `count` samples from each antenna.
    void push(span<const cf32* const> streams, int count);
    //! The stream has ended: hands over what there is, with silence for the rest.
    //! Then it starts anew.
    void flush();

    finder_counts& counts() { return d_counts; }

private:
    struct awaited_burst {
        burst found;
        std::int64_t end;
    };

    void inspect(span<cf32> samples);
    void advance();
    void examine(const repetition& candidate);
    void hand_over(std::int64_t up_to);
    std::int64_t decided_by(const repetition& candidate) const;

    packet_decoder d_decoder;
    repetition_detector d_detector;
    marker_search d_markers;
    handler d_on_burst;
    int d_preamble_samples;
    std::vector<sample_history> d_histories; //!< one for each antenna
    std::optional<repetition> d_candidate;
    std::int64_t d_next_start = std::numeric_limits<std::int64_t>::min();
    std::deque<awaited_burst> d_awaited;
    finder_counts d_counts;
};

} // namespace gr::ddmcm::core
