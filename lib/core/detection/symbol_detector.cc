// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/symbol_detector.h"

#include "detection/backtracking.h"
#include "detection/breadth_first.h"
#include "detection/trellis_search.h"

#include <stdexcept>

namespace gr::ddmcm::core {
namespace {

class decision_feedback : public tree_search
{
public:
    void run(search_tree& tree, tree_path& path) override { tree.complete(0, path); }
};

std::unique_ptr<tree_search> make_search(const search_settings& settings, int state_bits)
{
    switch (settings.kind) {
    case search_kind::t_algorithm:
        return std::make_unique<breadth_first_search>(settings.survivors, true);
    case search_kind::m_algorithm:
        return std::make_unique<breadth_first_search>(settings.survivors, false);
    case search_kind::sphere:
        return std::make_unique<sphere_search>();
    case search_kind::fano:
        return std::make_unique<fano_search>();
    case search_kind::dfe:
        return std::make_unique<decision_feedback>();
    case search_kind::viterbi:
        return std::make_unique<trellis_search>(state_bits);
    case search_kind::none:
        break;
    }
    throw std::invalid_argument("detector must name a search, not 'none'");
}

} // namespace

symbol_detector::symbol_detector(const search_settings& settings,
                                 modulation points,
                                 const std::vector<int>& carriers,
                                 int subcarriers,
                                 int ici_radius)
    : d_points(points), d_gdfe(carriers, subcarriers, ici_radius, d_points.axes() == 1),
      d_tree(d_gdfe, d_points, std::int64_t{ settings.work_limit } * length(carriers)),
      d_search(make_search(settings, d_gdfe.reach() * d_points.bits())),
      d_path(d_tree.depth())
{
}

void symbol_detector::detect(const symbol_system& system,
                             span<std::uint8_t> bits,
                             detection_counts& counts)
{
    Expects(length(bits) == d_gdfe.size() * d_points.bits());
    const double noise_power = double{ system.covariance[0].real() } + system.white_power;
    const double assumed = std::max(noise_power, double{ noise_floor });
    ++counts.symbols;
    counts.operations += d_gdfe.factor(system, assumed);
    if (!std::isfinite(noise_power) || !d_gdfe.is_finite()) {
        ++counts.invalid;
        std::fill(bits.begin(), bits.end(), 0);
        return;
    }
    d_tree.load(d_gdfe, assumed);
    d_search->run(d_tree, d_path);
    counts.operations += d_tree.operations();
    counts.limit_events += d_tree.was_stopped() ? 1 : 0;
    write_bits(bits);
}

void symbol_detector::write_bits(span<std::uint8_t> bits) const
{
    const int axes = d_points.axes();
    for (int depth = 0; depth < length(d_path); ++depth) {
        int label = 0;
        while (std::abs(d_points.level(label) - d_path[depth]) > d_points.unit()) {
            ++label;
        }
        const int place = d_gdfe.place(d_gdfe.size() - 1 - depth / axes);
        for (int bit = 0; bit < d_points.axis_bits(); ++bit) {
            bits[place * d_points.bits() + bit * axes + depth % axes] = label >> bit & 1;
        }
    }
}

} // namespace gr::ddmcm::core
