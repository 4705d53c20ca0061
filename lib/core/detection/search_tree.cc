// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/search_tree.h"

#include <algorithm>
#include <numeric>

namespace gr::ddmcm::core {

search_tree::search_tree(const gdfe& shape,
                         const constellation& points,
                         std::int64_t work_limit)
    : d_axes(points.axes()), d_root_depths(shape.border() * d_axes),
      d_memory((shape.reach() + 1) * d_axes), d_work_limit(work_limit),
      d_offsets(1 << points.axis_bits())
{
    for (int label = 0; label < length(d_offsets); ++label) {
        d_amplitudes.push_back(points.level(label));
    }
    std::sort(d_amplitudes.begin(), d_amplitudes.end());
    for (int step = 0; step < shape.size(); ++step) {
        // The diagonal is real, so a carrier's two axes do not depend on each other.
        const int end = step * d_axes;
        const int rooted = std::min(d_root_depths, end);
        const int first = std::max(rooted, end - shape.reach() * d_axes);
        d_rows.insert(
            d_rows.end(), d_axes,
            { 0, 0, rooted, first, end, std::vector<double>(rooted + end - first) });
    }
}

void search_tree::load(const gdfe& factors, double noise_power)
{
    d_noise_power = noise_power;
    d_operations = 0;
    d_was_stopped = false;
    for (int i = 0; i < width(); ++i) {
        d_offsets[i] =
            noise_power * (power_of(d_amplitudes.back()) - power_of(d_amplitudes[i]));
    }
    const int last = factors.size() - 1;
    for (int depth = 0; depth < length(d_rows); ++depth) {
        row& here = d_rows[depth];
        const int own = last - depth / d_axes;
        const cf64 turn = depth % d_axes == 0 ? cf64(1, 0) : cf64(0, -1);
        here.target = (turn * factors.target(own)).real();
        here.gain = factors.at(own, own).real();
        double* tap = here.taps.data();
        const auto take = [&](int first, int end) {
            for (int step = first / d_axes; step < end / d_axes; ++step) {
                const cf64 weight = turn * conj(factors.at(last - step, own));
                *tap++ = weight.real();
                if (d_axes == 2) {
                    *tap++ = -weight.imag();
                }
            }
        };
        take(0, here.rooted);
        take(here.first, here.end);
    }
}

double search_tree::mean_cost() const
{
    return noise_variance() +
           std::accumulate(d_offsets.begin(), d_offsets.end(), 0.0) / width();
}

void search_tree::ranked_branches(int depth,
                                  const tree_path& path,
                                  tree_branches& branches)
{
    branch(depth, residual(depth, path.data(), path.data() + depth), branches);
    for (int next = 1; next < width(); ++next) {
        for (int i = next; i > 0 && branches[i].cost < branches[i - 1].cost; --i) {
            std::swap(branches[i], branches[i - 1]);
        }
    }
}

double search_tree::complete(int depth, tree_path& path)
{
    double cost = 0;
    for (tree_branches branches{}; depth < length(d_rows); ++depth) {
        ranked_branches(depth, path, branches);
        path[depth] = branches.front().amplitude;
        cost += branches.front().cost;
    }
    return cost;
}

} // namespace gr::ddmcm::core
