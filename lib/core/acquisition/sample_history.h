// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

#include <algorithm>

namespace gr::ddmcm::core {

//! The recent part of a stream, indexed from the stream's start.
class sample_history
{
public:
    std::int64_t end() const { return d_first + length(d_parts) / 2; }

    //! Gives the new samples, to be changed in place.
    span<cf32> append(span<const cf32> samples)
    {
        const float* parts = as_floats(samples.data());
        const auto added =
            d_parts.insert(d_parts.end(), parts, parts + 2 * samples.size());
        return { reinterpret_cast<cf32*>(d_parts.data() + (added - d_parts.begin())),
                 samples.size() };
    }

    const cf32* at(std::int64_t index) const
    {
        return reinterpret_cast<const cf32*>(&d_parts[2 * (index - d_first)]);
    }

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
        if (4 * count > length(d_parts)) {
            d_parts.erase(d_parts.begin(), d_parts.begin() + 2 * count);
            d_first += count;
        }
    }

private:
    std::vector<float> d_parts; //!< since a vector copies complex values one by one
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
