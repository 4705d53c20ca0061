// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "detection/search_tree.h"

namespace gr::ddmcm::core {

/*!
 * The M-algorithm, which keeps the cheapest paths at each depth, and the channel-adaptive
 * T-algorithm of Hwang and Schniter, section 3.2, which also drops those that trail the
 * best by more than a threshold. At the work limit the best path goes on alone.
 */
class breadth_first_search : public tree_search
{
public:
    breadth_first_search(int survivors, bool has_threshold)
        : d_most(survivors), d_has_threshold(has_threshold)
    {
    }

    void run(search_tree& tree, tree_path& path) override;

private:
    struct node {
        double cost;
        double amplitude;
        int parent; //!< among the survivors of the depth before

        bool operator<(const node& other) const { return cost < other.cost; }
    };

    void find_thresholds(search_tree& tree);
    void extend(search_tree& tree, int depth);
    void prune(int depth);
    void remember(const search_tree& tree, int depth);

    int d_most;
    bool d_has_threshold;
    std::vector<double> d_thresholds;
    std::vector<double> d_column_energies;
    std::vector<node> d_survivors;
    std::vector<node> d_candidates;
    std::vector<node> d_history; //!< d_most places for each depth
    /*!
     * For each survivor, its root decisions and then its latest. Copying whole paths
     * would take time quadratic in the depth.
     */
    std::vector<double> d_contexts;
    std::vector<double> d_next_contexts;
    int d_context_size = 0;
};

} // namespace gr::ddmcm::core
