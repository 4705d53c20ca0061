// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "detection/search_settings.h"
#include "detection/search_tree.h"

#include <memory>

namespace gr::ddmcm::core {

/*!
 * Decides all the carriers of one multicarrier symbol together. It takes the noise as
 * white, and as at least 1e-5, so the channel's mean power should be near one.
 */
class symbol_detector
{
public:
    //! \param carriers the FFT bins with data, from the lowest frequency to the highest
    symbol_detector(const search_settings& settings,
                    modulation points,
                    const std::vector<int>& carriers,
                    int subcarriers,
                    int ici_radius);

    /*!
     * Gives the bits of each carrier in turn, or zeros if the system holds a NaN or an
     * infinity. Adds to `counts`.
     */
    void detect(const symbol_system& system,
                span<std::uint8_t> bits,
                detection_counts& counts);

private:
    void write_bits(span<std::uint8_t> bits) const;

    constellation d_points;
    gdfe d_gdfe;
    search_tree d_tree;
    std::unique_ptr<tree_search> d_search;
    tree_path d_path;
};

} // namespace gr::ddmcm::core
