// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/lane_array.h"

namespace gr::ddmcm::core {

inline constexpr int max_ici_radius = 8;
inline constexpr int max_antennas = 4;
//! The least noise that any receiver assumes. It keeps single precision safe.
inline constexpr float noise_floor = 1e-5F;

/*!
 * The banded systems x = H s + ε of equation (22), one in each column. Indices wrap
 * round, so there must be more than 4 radius subcarriers.
 *
 * Each subcarrier is observed once by each antenna, and those rows are neighbours. So a
 * symbol reaches one run of rows, its window. The antennas' noises are independent.
 */
struct band_system {
    //! Takes a new shape and fills with zeros.
    void reset(int subcarrier_count, int ici_radius, int columns, int antenna_count = 1)
    {
        subcarriers = subcarrier_count;
        radius = ici_radius;
        antennas = antenna_count;
        observed.reset(2 * subcarriers * antennas, columns);
        band.reset(2 * subcarriers * window(), columns);
        noise.reset(2 * window(), columns);
        unknown.reset(subcarriers, columns);
    }

    int diagonals() const { return 2 * radius + 1; }
    int window() const { return diagonals() * antennas; }

    /*!
     * Sets one antenna's part of a group of columns.
     * \param bands in the order that class coupling gives
     */
    void set_group(int first_column,
                   int antenna,
                   const lane_sources& observations,
                   const lane_sources& bands)
    {
        observed.set_group(first_column, observations,
                           { 0, subcarriers, antenna, antennas });
        for (int i = 0; i < diagonals(); ++i) {
            band.set_group(
                first_column, bands,
                { i * subcarriers, subcarriers, i * antennas + antenna, window() });
        }
    }

    //! \param covariance E[ε_{k+δ} conj(ε_k)] for δ = 0 to 2 radius, but for white noise
    void
    set_noise(int column, int antenna, span<const cf32> covariance, float white_power)
    {
        for (int lag = 0; lag < diagonals(); ++lag) {
            noise.at(2 * (lag * antennas + antenna), column) = covariance[lag].real();
            noise.at(2 * (lag * antennas + antenna) + 1, column) = covariance[lag].imag();
        }
        noise.at(2 * antenna, column) += white_power;
    }

    int subcarriers = 0;
    int radius = 0;
    int antennas = 1;
    lane_array observed; //!< x, less what known symbols add to it
    lane_array band;     //!< H: for each symbol, its window
    lane_array noise;    //!< by δ and antenna
    lane_array unknown;  //!< 1 where s is data, else 0
};

//! One column of a band_system.
struct symbol_system {
    span<const cf32> observed;
    span<const cf32> band;
    span<const cf32> covariance; //!< as interference_model gives it
    float white_power;           //!< more noise
};

} // namespace gr::ddmcm::core
