// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "detection/search_tree.h"

namespace gr::ddmcm::core {

/*!
 * The Viterbi algorithm along the carriers, for a tree with no border. It finds the
 * cheapest path. At the work limit the best state goes on alone.
 *
 * A state is the last 2D symbols: a number with a digit for each axis, the latest lowest.
 */
class trellis_search : public tree_search
{
public:
    //! The largest trellis: its states, and their decisions on all carriers.
    static constexpr int most_state_bits = 16;
    static constexpr int most_decisions = 1 << 26;

    explicit trellis_search(int state_bits) : d_states(1 << state_bits) {}

    void run(search_tree& tree, tree_path& path) override;

private:
    static void find_residuals(search_tree& tree, int depth, std::vector<double>& table);
    void advance(search_tree& tree, int step);

    int d_states;
    std::array<std::vector<double>, 2> d_residuals; //!< by axis and state
    std::vector<double> d_costs;
    std::vector<double> d_next_costs;
    //! By step and state: the oldest symbol of the state before, which this one forgets.
    std::vector<std::uint8_t> d_forgotten;
};

} // namespace gr::ddmcm::core
