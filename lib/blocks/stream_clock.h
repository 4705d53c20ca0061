// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <cmath>
#include <map>
#include <optional>

namespace gr::ddmcm {

//! The time of any recent sample, from a stream's `rx_time` tags. Not thread-safe.
class stream_clock
{
public:
    /*!
     * Takes `rx_time`, which is whole and fractional seconds, and `rx_rate`. Returns
     * false if the tag is one of these with a value of another kind. \param sample the
     * tag's place, as the caller counts
     */
    bool take(std::int64_t sample, const gr::tag_t& tag);

    /*!
     * As `rx_time` has it. Nothing without an earlier tag, or without a rate: that of the
     * last `rx_rate`, or else `usual_rate`.
     */
    std::optional<pmt::pmt_t> time_of(std::int64_t sample,
                                      std::optional<double> usual_rate) const;

    //! No earlier sample will be asked for.
    void forget_before(std::int64_t sample);

private:
    struct moment {
        std::uint64_t seconds;
        double fraction;
    };

    std::map<std::int64_t, moment> d_times;
    std::map<std::int64_t, double> d_rates;
};

} // namespace gr::ddmcm
