// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "acquisition/sample_history.h"
#include "conditioning/stream_cleaner.h"

namespace gr::ddmcm::core {

struct input_counts {
    std::int64_t samples = 0;
    std::int64_t clipped = 0;         //!< samples with a part at or beyond ±0.99
    std::int64_t invalid = 0;         //!< NaN or infinite; they are taken as zero
    double energy = 0;                //!< of a mean antenna, since it was last cleared
    interference_counts interference; //!< at the antenna that had the most
};

/*!
 * The recent samples of each antenna, twice: as they came, for decoding, and cleaned, for
 * the search. Both are indexed from the stream's start, and the cleaned ones end earlier.
 */
class input_stream
{
public:
    input_stream(int antennas, const signal_shape& wanted);

    //! Takes `count` samples of each antenna, from index `first` of `streams`.
    void append(span<const cf32* const> streams, int first, int count);
    //! They are not counted.
    void append_silence(int count);
    void forget_before(std::int64_t index);
    //! For a new stream. The counts go on.
    void restart();

    std::int64_t end() const { return d_raw.front().end(); }
    span<const sample_history> raw() const { return d_raw; }
    span<const sample_history> cleaned() const { return d_cleaned; }
    //! The least end() at which the cleaned samples reach `cleaned_end`.
    static std::int64_t cleaned_by(std::int64_t cleaned_end);

    input_counts& counts() { return d_counts; }

private:
    void inspect(span<cf32> samples);
    void clean(int antenna, interference_counts& counts);

    std::vector<sample_history> d_raw;
    std::vector<sample_history> d_cleaned;
    std::vector<stream_cleaner> d_cleaners;
    std::vector<std::int64_t> d_pushed; //!< raw samples that each cleaner has had
    std::vector<interference_counts> d_interference;
    input_counts d_counts;
};

} // namespace gr::ddmcm::core
