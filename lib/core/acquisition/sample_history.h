// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

#include <algorithm>

namespace gr::ddmcm::core {

//! The recent part of a stream, indexed from the stream's start.
class sample_history
{
public:
    std::int64_t end() const { return d_first + length(d_samples); }

    //! Gives the new samples, to be changed in place.
    span<cf32> append(span<const cf32> samples)
    {
        d_samples.insert(d_samples.end(), samples.data(),
                         samples.data() + samples.size());
        return span<cf32>(d_samples).last(samples.size());
    }

    const cf32* at(std::int64_t index) const { return &d_samples[index - d_first]; }

    //! A copy, with zeros for what came before the stream or has yet to come.
    std::vector<cf32> copy(std::int64_t first, int count) const
    {
        std::vector<cf32> samples(count);
        const std::int64_t from = std::max<std::int64_t>(first, 0);
        const std::int64_t to = std::min(first + count, end());
        Expects(from >= d_first);
        if (from < to) {
            std::copy_n(at(from), to - from, &samples[from - first]);
        }
        return samples;
    }

    //! Lets go of earlier samples, once there are enough of them to pay for the move.
    void forget_before(std::int64_t index)
    {
        const std::int64_t count = std::min(index, end()) - d_first;
        if (2 * count > length(d_samples)) {
            d_samples.erase(d_samples.begin(), d_samples.begin() + count);
            d_first += count;
        }
    }

private:
    std::vector<cf32> d_samples;
    std::int64_t d_first = 0;
};

inline antenna_samples
copy_each(span<const sample_history> histories, std::int64_t first, int count)
{
    antenna_samples copies;
    for (const sample_history& history : histories) {
        copies.push_back(history.copy(first, count));
    }
    return copies;
}

} // namespace gr::ddmcm::core
