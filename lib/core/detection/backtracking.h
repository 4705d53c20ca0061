// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "detection/search_tree.h"

namespace gr::ddmcm::core {

//! A search that holds one path, and moves up and down it.
class backtracking_search : public tree_search
{
protected:
    struct node {
        double cost; //!< of the path to here
        tree_branches branches;
        int rank; //!< of the branch to try

        const tree_branch& branch() const { return branches[rank]; }
    };

    void start(search_tree& tree);
    //! Takes the branch of the node at `depth`, to a node that costs `cost`.
    void descend(search_tree& tree, int depth, double cost);

    std::vector<node> d_nodes;
    tree_path d_path;
};

/*!
 * Schnorr and Euchner's sphere decoder: depth first, the cheapest branch first. It finds
 * the cheapest path, or at the work limit the cheapest so far.
 */
class sphere_search : public backtracking_search
{
public:
    void run(search_tree& tree, tree_path& path) override;

private:
    //! Returns the cost of the path that it found, or else `radius`.
    double search_within(search_tree& tree, double radius, tree_path& path);
};

/*!
 * Fano's algorithm. The bias is the true path's mean cost, and the threshold moves in
 * steps of the complex noise power. At the work limit, decision feedback completes the
 * path in hand, unless it does better from the root.
 */
class fano_search : public backtracking_search
{
public:
    void run(search_tree& tree, tree_path& path) override;
};

} // namespace gr::ddmcm::core
