// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/backtracking.h"

#include <algorithm>

namespace gr::ddmcm::core {

void backtracking_search::start(search_tree& tree)
{
    d_path.resize(tree.depth());
    d_nodes.resize(tree.depth());
    d_nodes.front() = {};
    tree.ranked_branches(0, d_path, d_nodes.front().branches);
}

void backtracking_search::descend(search_tree& tree, int depth, double cost)
{
    d_path[depth] = d_nodes[depth].branch().amplitude;
    if (depth + 1 < tree.depth()) {
        node& next = d_nodes[depth + 1];
        next.cost = cost;
        next.rank = 0;
        tree.ranked_branches(depth + 1, d_path, next.branches);
    }
}

double sphere_search::search_within(search_tree& tree, double radius, tree_path& path)
{
    start(tree);
    for (int depth = 0; depth >= 0;) {
        const node& here = d_nodes[depth];
        const double cost =
            here.rank < tree.width() ? here.cost + here.branch().cost : radius;
        if (cost >= radius) { // and so are the later branches
            if (--depth >= 0) {
                ++d_nodes[depth].rank;
            }
        } else if (depth + 1 == tree.depth()) {
            descend(tree, depth, cost);
            path = d_path;
            radius = cost;
        } else if (tree.must_stop()) {
            break;
        } else {
            descend(tree, depth++, cost);
        }
    }
    return radius;
}

// A wrong decision at the root shows only near the leaves. The first path can then cost
// so much that a sphere through it is too large to search, so smaller ones come first.
void sphere_search::run(search_tree& tree, tree_path& path)
{
    constexpr double growth = 1.25;
    const double first_cost = tree.complete(0, path);
    double radius = tree.depth() * tree.mean_cost();
    while (!tree.must_stop()) {
        radius = std::min(growth * radius, first_cost);
        if (search_within(tree, radius, path) < radius || radius == first_cost) {
            return;
        }
    }
}

void fano_search::run(search_tree& tree, tree_path& path)
{
    const double bias = tree.mean_cost();
    const double step = 2 * tree.noise_variance();
    start(tree);
    double threshold = 0;
    int depth = 0;
    while (depth < tree.depth() && !tree.must_stop()) {
        const node& here = d_nodes[depth];
        const double cost = here.cost + here.branch().cost - bias;
        tree.spend(1);
        if (cost <= threshold) {
            if (here.cost > threshold - step) { // a first visit: tighten
                threshold -= step * std::floor((threshold - cost) / step);
            }
            descend(tree, depth++, cost);
            continue;
        }
        // Back to a node with a branch left. If the threshold bars the way, loosen it.
        do {
            if (depth == 0 || d_nodes[depth - 1].cost > threshold) {
                threshold += step;
                d_nodes[depth].rank = 0;
                break;
            }
        } while (++d_nodes[--depth].rank == tree.width());
    }
    if (depth < tree.depth()) {
        const double in_hand =
            d_nodes[depth].cost + depth * bias + tree.complete(depth, d_path);
        if (tree.complete(0, path) < in_hand) {
            return;
        }
    }
    path = d_path;
}

} // namespace gr::ddmcm::core
