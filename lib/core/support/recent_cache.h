// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>
#include <list>
#include <utility>

namespace gr::ddmcm::core {

//! Keeps the few values that were asked for last. Not thread-safe.
template <typename Key, typename Value>
class recent_cache
{
public:
    explicit recent_cache(std::size_t capacity) : d_capacity(capacity) {}

    //! The value for `key`, from make() if need be. It lasts until it is pushed out.
    template <typename Make>
    Value& get(const Key& key, Make make)
    {
        const auto found =
            std::find_if(d_entries.begin(), d_entries.end(),
                         [&](const auto& entry) { return entry.first == key; });
        if (found != d_entries.end()) {
            d_entries.splice(d_entries.begin(), d_entries, found);
        } else {
            d_entries.emplace_front(key, make());
            if (d_entries.size() > d_capacity) {
                d_entries.pop_back();
            }
        }
        return d_entries.front().second;
    }

private:
    std::size_t d_capacity;
    std::list<std::pair<Key, Value>> d_entries;
};

} // namespace gr::ddmcm::core
