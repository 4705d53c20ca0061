// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::ddmcm::core {

/*!
 * The shape of a tap's Doppler spectrum: even, of unit power, and zero beyond ±1.
 * Frequencies are in units of the largest Doppler shift.
 */
class doppler_spectrum
{
public:
    //! From the density in equally wide steps from 0 to 1, on any scale.
    explicit doppler_spectrum(const std::vector<double>& density);

    static doppler_spectrum jakes() { return {}; }
    static doppler_spectrum flat();
    //! With a standard deviation of 1/3.
    static doppler_spectrum gaussian();

    //! The power between two frequencies.
    double power_between(double low, double high) const;

    //! The correlation of a tap with itself, `cycles` periods of the largest shift later.
    double correlation(double cycles) const;

    bool operator==(const doppler_spectrum& other) const
    {
        return d_steps == other.d_steps;
    }

private:
    doppler_spectrum() = default;
    double power_from_zero(double frequency) const;

    //! They sum to one. None for Jakes's, which has a closed form.
    std::vector<double> d_steps;
};

//! The spectrum of one path, which need not be even. Its units are the same.
struct path_spectrum {
    doppler_spectrum shape;
    double centre;
    double width;         //!< from the centre to an edge
    bool is_half = false; //!< only the side of the centre that the width's sign gives

    //! The largest shift, up or down.
    double reach() const;
    double power_between(double low, double high) const;
};

} // namespace gr::ddmcm::core
