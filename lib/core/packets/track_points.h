// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::ddmcm::core {

//! Noisy readings of a quantity that changes smoothly, in the order of their times.
class track_points
{
public:
    struct line {
        double time;
        double value; //!< at that time
        double slope;

        double at(double when) const { return value + slope * (when - time); }
    };

    /*!
     * \param slope       what is expected before any reading
     * \param slope_trust the weight of that, as of one reading so far from the others
     */
    track_points(double slope, double slope_trust)
        : d_slope(slope), d_slope_weight(slope_trust * slope_trust)
    {
    }

    void add(double time, double value, double weight)
    {
        d_points.push_back({ time, value, weight });
    }

    //! The line that best fits the readings within `reach` of `time`, the nearest most.
    line line_at(double time, double reach) const { return fit(time, reach, -1); }

    /*!
     * The reach, of a few from `least` up, that best predicts each reading from the rest.
     * \param related readings closer in time than this share their errors
     */
    double best_reach(double least, double related) const;

private:
    struct point {
        double time;
        double value;
        double weight;
    };

    line fit(double time, double reach, double left_out) const;

    double d_slope;
    double d_slope_weight;
    std::vector<point> d_points;
};

} // namespace gr::ddmcm::core
