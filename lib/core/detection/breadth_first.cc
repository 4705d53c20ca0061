// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/breadth_first.h"

#include <boost/math/special_functions/erf.hpp>

#include <algorithm>
#include <limits>

namespace gr::ddmcm::core {
namespace {

//! The chance of dropping the true path, given that it is not the best: the paper's ε.
constexpr double drop_chance = 1e-5;

//! Equation (16), for an error that adds `energy` to the noiseless cost.
double threshold(double energy, double noise_variance)
{
    namespace policies = boost::math::policies;
    // The threshold has levelled off by here, and the tail would soon underflow.
    constexpr double farthest = 20;
    const double distance = std::min(std::sqrt(energy / (8 * noise_variance)), farthest);
    const double further =
        boost::math::erfc_inv(drop_chance * std::erfc(distance),
                              policies::make_policy(policies::promote_double<false>()));
    return 8 * noise_variance * distance * (further - distance);
}

} // namespace

// The likeliest error is one step on the weakest column of the rows so far.
void breadth_first_search::find_thresholds(search_tree& tree)
{
    constexpr int threshold_operations = 8;
    const double step = tree.amplitudes()[1] - tree.amplitudes()[0];
    d_thresholds.resize(tree.depth());
    d_column_energies.resize(tree.depth());
    double weakest_settled = std::numeric_limits<double>::infinity();
    double last_weakest = -1;
    int settled = tree.root_depths();
    for (int depth = 0; depth < tree.depth(); ++depth) {
        const search_tree::row& row = tree.at(depth);
        for (; settled < row.first; ++settled) {
            weakest_settled = std::min(weakest_settled, d_column_energies[settled]);
        }
        d_column_energies[depth] = row.gain * row.gain;
        double weakest = std::min(
            { weakest_settled, d_column_energies[row.end], d_column_energies[depth] });
        const double* tap = row.taps.data();
        const auto add = [&](int first, int end) {
            for (int column = first; column < end; ++column, ++tap) {
                weakest = std::min(weakest, d_column_energies[column] += *tap * *tap);
            }
        };
        add(0, row.rooted);
        add(row.first, row.end);
        tree.spend(length(row.taps) + 1);
        if (weakest == std::exchange(last_weakest, weakest)) {
            d_thresholds[depth] = d_thresholds[depth - 1];
        } else {
            d_thresholds[depth] = threshold(weakest * step * step, tree.noise_variance());
            tree.spend(threshold_operations);
        }
    }
}

void breadth_first_search::extend(search_tree& tree, int depth)
{
    d_candidates.clear();
    tree_branches branches{};
    for (int parent = 0; parent < length(d_survivors); ++parent) {
        const double* context = &d_contexts[parent * d_context_size];
        tree.branch(depth, tree.residual(depth, context, context + d_context_size),
                    branches);
        for (int i = 0; i < tree.width(); ++i) {
            d_candidates.push_back({ d_survivors[parent].cost + branches[i].cost,
                                     branches[i].amplitude, parent });
        }
    }
}

void breadth_first_search::prune(int depth)
{
    auto& nodes = d_candidates;
    if (d_has_threshold) {
        const double most =
            std::min_element(nodes.begin(), nodes.end())->cost + d_thresholds[depth];
        nodes.erase(std::remove_if(nodes.begin(), nodes.end(),
                                   [&](const node& each) { return each.cost > most; }),
                    nodes.end());
    }
    if (length(nodes) > d_most) {
        std::nth_element(nodes.begin(), nodes.begin() + d_most, nodes.end());
        nodes.resize(d_most);
    }
    d_survivors.swap(nodes);
}

void breadth_first_search::remember(const search_tree& tree, int depth)
{
    std::copy(d_survivors.begin(), d_survivors.end(), &d_history[depth * d_most]);
    const int root = tree.root_depths();
    double* to = d_next_contexts.data();
    for (const node& survivor : d_survivors) {
        const double* from = &d_contexts[survivor.parent * d_context_size];
        std::copy_n(from, root, to);
        std::copy(from + root + 1, from + d_context_size, to + root);
        if (depth < root) {
            to[depth] = survivor.amplitude;
        }
        to += d_context_size;
        to[-1] = survivor.amplitude;
    }
    d_contexts.swap(d_next_contexts);
}

void breadth_first_search::run(search_tree& tree, tree_path& path)
{
    d_context_size = tree.root_depths() + tree.memory();
    d_contexts.resize(d_most * d_context_size);
    d_next_contexts.resize(d_contexts.size());
    d_history.resize(tree.depth() * d_most);
    d_survivors.assign(1, {});
    if (d_has_threshold) {
        find_thresholds(tree);
    }
    int reached = 0;
    for (; reached < tree.depth() && !tree.must_stop(); ++reached) {
        extend(tree, reached);
        prune(reached);
        remember(tree, reached);
    }
    auto index =
        std::min_element(d_survivors.begin(), d_survivors.end()) - d_survivors.begin();
    for (int depth = reached - 1; depth >= 0; --depth) {
        const node& chosen = d_history[depth * d_most + index];
        path[depth] = chosen.amplitude;
        index = chosen.parent;
    }
    tree.complete(reached, path);
}

} // namespace gr::ddmcm::core
