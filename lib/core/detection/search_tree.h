// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "detection/gdfe.h"

#include <array>

namespace gr::ddmcm::core {

//! An amplitude for each depth of a search_tree.
using tree_path = std::vector<double>;

//! One way on from a node.
struct tree_branch {
    double cost;
    double amplitude;
};

//! A node's branches, of which search_tree::width() are in use.
using tree_branches = std::array<tree_branch, 8>;

/*!
 * A preprocessed symbol as a tree, and the meter of the work that is done on it.
 *
 * Each depth decides one axis of one carrier, starting from the gdfe's last row. The cost
 * of amplitude a is (residual - gain a)² + λ (peak² - a²). The second term takes back the
 * regularisation and is never negative. So for any constellation, the cheapest path
 * is the likeliest one.
 */
class search_tree
{
public:
    /*!
     * How earlier decisions enter the residual at one depth: those at depths 0 to
     * `rooted`, and those from `first` to `end`. `taps` has a weight for each, in turn.
     */
    struct row {
        double target;
        double gain;
        int rooted;
        int first;
        int end;
        std::vector<double> taps;
    };

    search_tree(const gdfe& shape, const constellation& points, std::int64_t work_limit);

    //! Takes a new symbol, and sets the meter to zero.
    void load(const gdfe& factors, double noise_power);

    int depth() const { return length(d_rows); }
    int width() const { return length(d_amplitudes); }
    int axes() const { return d_axes; }
    //! The first decisions, on which every later one depends.
    int root_depths() const { return d_root_depths; }
    //! How far back the other dependencies reach.
    int memory() const { return d_memory; }
    const row& at(int depth) const { return d_rows[depth]; }
    //! Rising, and evenly spaced.
    const std::vector<double>& amplitudes() const { return d_amplitudes; }
    //! On one axis.
    double noise_variance() const { return d_noise_power / 2; }
    //! What a branch of the true path costs on average.
    double mean_cost() const;

    //! \param root the first decisions
    //! \param next just past the latest memory() ones
    double residual(int depth, const double* root, const double* next)
    {
        const row& here = d_rows[depth];
        const double* tap = here.taps.data();
        double sum = here.target;
        for (int earlier = 0; earlier < here.rooted; ++earlier) {
            sum -= *tap++ * root[earlier];
        }
        for (int earlier = here.first; earlier < here.end; ++earlier) {
            sum -= *tap++ * next[earlier - depth];
        }
        spend(length(here.taps));
        return sum;
    }

    //! In the order of amplitudes().
    void branch(int depth, double residual, tree_branches& branches)
    {
        for (int i = 0; i < width(); ++i) {
            const double error = residual - d_rows[depth].gain * d_amplitudes[i];
            branches[i] = { error * error + d_offsets[i], d_amplitudes[i] };
        }
        spend(2 * width());
    }

    //! The branches after the first `depth` decisions of a path, the cheapest first.
    void ranked_branches(int depth, const tree_path& path, tree_branches& branches);

    //! Decides from `depth` on by decision feedback. Returns the cost of that part.
    double complete(int depth, tree_path& path);

    void spend(int operations) { d_operations += operations; }
    std::int64_t operations() const { return d_operations; }
    //! For a search to ask before it does more. A yes marks the search as cut short.
    bool must_stop() { return d_was_stopped = d_operations >= d_work_limit; }
    bool was_stopped() const { return d_was_stopped; }

private:
    int d_axes;
    int d_root_depths;
    int d_memory;
    std::int64_t d_work_limit;
    std::vector<double> d_amplitudes;
    std::vector<double> d_offsets; //!< λ (peak² - a²)
    std::vector<row> d_rows;
    double d_noise_power = 0;
    std::int64_t d_operations = 0;
    bool d_was_stopped = false;
};

//! A way to find a cheap path.
class tree_search
{
public:
    tree_search() = default;
    tree_search(const tree_search&) = delete;
    tree_search& operator=(const tree_search&) = delete;
    virtual ~tree_search() = default;

    //! Fills the whole path, also if the work limit stops it.
    virtual void run(search_tree& tree, tree_path& path) = 0;
};

} // namespace gr::ddmcm::core
