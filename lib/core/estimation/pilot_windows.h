// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

#include <algorithm>

namespace gr::ddmcm::core {

//! Which pilot symbols serve each gap: a pilot, and the symbols up to the next.
class pilot_windows
{
public:
    pilot_windows(std::vector<int> pilot_symbols, int nearest)
        : d_symbols(std::move(pilot_symbols)), d_size(std::min(nearest, gaps()))
    {
    }

    int gaps() const { return length(d_symbols); }
    //! The pilots in a window.
    int size() const { return d_size; }
    span<const int> symbols() const { return d_symbols; }
    int symbol(int pilot) const { return d_symbols[pilot]; }
    //! The symbol after the gap's last.
    int end(int gap) const
    {
        return gap + 1 < gaps() ? symbol(gap + 1) : symbol(gap) + 1;
    }

    int first_pilot(int gap) const
    {
        return std::clamp(gap + 1 - d_size / 2, 0, gaps() - d_size);
    }
    bool has_moved(int gap) const
    {
        return gap == 0 || first_pilot(gap) != first_pilot(gap - 1);
    }

    //! The places of the window's pilots, counted from the first.
    std::vector<int> pattern(int gap) const
    {
        const auto first = d_symbols.begin() + first_pilot(gap);
        std::vector<int> places(first, first + d_size);
        for (int& place : places) {
            place -= *first;
        }
        return places;
    }

private:
    std::vector<int> d_symbols;
    int d_size;
};

} // namespace gr::ddmcm::core
