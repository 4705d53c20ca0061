// SPDX-License-Identifier: GPL-3.0-or-later
#include "stream_clock.h"

namespace gr::ddmcm {
namespace {

//! The last entry at or before `sample`, or the end.
template <typename Map>
auto in_force(Map& entries, std::int64_t sample)
{
    const auto later = entries.upper_bound(sample);
    return later == entries.begin() ? entries.end() : std::prev(later);
}

std::optional<double> number_in(const pmt::pmt_t& value)
{
    if (pmt::is_uint64(value)) {
        return static_cast<double>(pmt::to_uint64(value));
    }
    const bool is_number = pmt::is_real(value) || pmt::is_integer(value);
    return is_number && pmt::to_double(value) >= 0 && pmt::to_double(value) < 1e18
               ? std::optional(pmt::to_double(value))
               : std::nullopt;
}

} // namespace

bool stream_clock::take(std::int64_t sample, const gr::tag_t& tag)
{
    static const pmt::pmt_t time_key = pmt::intern("rx_time");
    static const pmt::pmt_t rate_key = pmt::intern("rx_rate");
    if (pmt::eq(tag.key, rate_key)) {
        const double rate = number_in(tag.value).value_or(0);
        if (rate > 0) {
            d_rates[sample] = rate;
        }
        return rate > 0;
    }
    if (!pmt::eq(tag.key, time_key)) {
        return true;
    }
    if (!pmt::is_tuple(tag.value) || pmt::length(tag.value) != 2) {
        return false;
    }
    const auto seconds = number_in(pmt::tuple_ref(tag.value, 0));
    const auto fraction = number_in(pmt::tuple_ref(tag.value, 1));
    if (!seconds || !fraction) {
        return false;
    }
    d_times[sample] = { static_cast<std::uint64_t>(*seconds),
                        *fraction + (*seconds - std::floor(*seconds)) };
    return true;
}

std::optional<pmt::pmt_t> stream_clock::time_of(std::int64_t sample,
                                                std::optional<double> usual_rate) const
{
    const auto time = in_force(d_times, sample);
    const auto tagged_rate = in_force(d_rates, sample);
    const auto rate = tagged_rate == d_rates.end() ? usual_rate : tagged_rate->second;
    if (time == d_times.end() || !rate) {
        return std::nullopt;
    }
    const double later =
        time->second.fraction + static_cast<double>(sample - time->first) / *rate;
    const double whole = std::floor(std::min(later, 1e18));
    return pmt::make_tuple(
        pmt::from_uint64(time->second.seconds + static_cast<std::uint64_t>(whole)),
        pmt::from_double(later - whole));
}

void stream_clock::forget_before(std::int64_t sample)
{
    const auto forget = [=](auto& entries) {
        if (const auto kept = in_force(entries, sample); kept != entries.end()) {
            entries.erase(entries.begin(), kept);
        }
    };
    forget(d_times);
    forget(d_rates);
}

} // namespace gr::ddmcm
