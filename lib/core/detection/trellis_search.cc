// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/trellis_search.h"

#include <algorithm>
#include <limits>

namespace gr::ddmcm::core {

// A digit at a time, so that states which begin alike share the work.
void trellis_search::find_residuals(search_tree& tree,
                                    int depth,
                                    std::vector<double>& table)
{
    const int width = tree.width();
    table.assign(1, tree.at(depth).target);
    for (const double tap : tree.at(depth).taps) {
        const int shorter = length(table);
        table.resize(shorter * width);
        for (int state = shorter - 1; state >= 0; --state) {
            const double before = table[state];
            for (int digit = 0; digit < width; ++digit) {
                table[state * width + digit] = before - tap * tree.amplitudes()[digit];
            }
        }
        tree.spend(length(table));
    }
}

void trellis_search::advance(search_tree& tree, int step)
{
    const int axes = tree.axes();
    const int second_width = axes == 2 ? tree.width() : 1;
    const int transitions = length(d_costs) * tree.width() * second_width;
    for (int axis = 0; axis < axes; ++axis) {
        find_residuals(tree, step * axes + axis, d_residuals[axis]);
    }
    d_next_costs.assign(std::min(transitions, d_states),
                        std::numeric_limits<double>::infinity());
    std::uint8_t* forgotten = &d_forgotten[step * d_states];
    std::array<tree_branches, 2> branches{};
    int next = 0;
    std::uint8_t oldest = 0;
    for (int state = 0; state < length(d_costs); ++state) {
        for (int axis = 0; axis < axes; ++axis) {
            tree.branch(step * axes + axis, d_residuals[axis][state], branches[axis]);
        }
        for (int first = 0; first < tree.width(); ++first) {
            for (int second = 0; second < second_width; ++second) {
                const double cost =
                    d_costs[state] + branches[0][first].cost + branches[1][second].cost;
                if (cost < d_next_costs[next]) {
                    d_next_costs[next] = cost;
                    forgotten[next] = oldest;
                }
                if (++next == d_states) {
                    next = 0;
                    ++oldest;
                }
            }
        }
    }
    tree.spend(transitions);
    d_costs.swap(d_next_costs);
}

void trellis_search::run(search_tree& tree, tree_path& path)
{
    Expects(tree.root_depths() == 0);
    const int axes = tree.axes();
    const int steps = tree.depth() / axes;
    d_forgotten.resize(steps * d_states);
    d_costs.assign(1, 0);
    int reached = 0;
    for (; reached < steps && !tree.must_stop(); ++reached) {
        advance(tree, reached);
    }
    auto digits = std::min_element(d_costs.begin(), d_costs.end()) - d_costs.begin();
    for (int step = reached - 1; step >= 0; --step) {
        digits += d_forgotten[step * d_states + digits] * d_states;
        for (int axis = axes - 1; axis >= 0; --axis) {
            path[step * axes + axis] = tree.amplitudes()[digits % tree.width()];
            digits /= tree.width();
        }
    }
    tree.complete(reached * axes, path);
}

} // namespace gr::ddmcm::core
