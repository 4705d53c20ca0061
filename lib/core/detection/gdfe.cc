// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/gdfe.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

// The border decays along its rows, and would end in denormal numbers, which are slow.
constexpr double negligible = 1e-100;

} // namespace

int first_after_gap(const std::vector<int>& carriers, int subcarriers, int ici_radius)
{
    int previous = carriers.back();
    for (int place = 0; place < length(carriers); ++place) {
        if (wrap(carriers[place] - previous - 1, subcarriers) >= 2 * ici_radius) {
            return place;
        }
        previous = carriers[place];
    }
    return -1;
}

gdfe::gdfe(std::vector<int> carriers,
           int subcarriers,
           int ici_radius,
           bool has_real_symbols)
    : d_carriers(std::move(carriers)), d_subcarriers(subcarriers), d_radius(ici_radius),
      d_has_real_symbols(has_real_symbols),
      d_rotation(first_after_gap(d_carriers, subcarriers, ici_radius)),
      d_border(d_rotation < 0 ? std::min(reach(), size()) : 0),
      d_columns(size() * (reach() + 1)), d_energies(size()), d_inverse_diagonal(size()),
      d_targets(size())
{
    int entries = 0;
    for (int row = 0; row < size(); ++row) {
        d_origins.push_back(entries - first_column(row));
        entries += row + 1 - first_column(row);
    }
    d_factor.resize(entries);
}

cf64 gdfe::inner_product(const cf64* values, const cf64* conjugated, int count)
{
    cf64 sum;
    for (int i = 0; i < count; ++i) {
        sum += values[i] * conj(conjugated[i]);
    }
    d_operations += 4 * count;
    return sum;
}

void gdfe::load_columns(span<const cf32> band)
{
    cf64* column = d_columns.data();
    for (int place = 0; place < size(); ++place) {
        d_energies[place] = 0;
        for (int diagonal = 0; diagonal <= reach(); ++diagonal, ++column) {
            *column = band[diagonal * d_subcarriers + d_carriers[place]];
            d_energies[place] += power_of(*column);
        }
    }
    d_operations += 2 * length(d_columns);
}

//! An entry of Hᴴ H.
cf64 gdfe::correlation(int first_place, int second_place)
{
    const int shift = wrap(d_carriers[first_place] - d_carriers[second_place] + reach(),
                           d_subcarriers) -
                      reach();
    if (shift > reach()) {
        return 0;
    }
    const int height = reach() + 1;
    const cf64 sum = inner_product(&d_columns[second_place * height + std::max(shift, 0)],
                                   &d_columns[first_place * height + std::max(-shift, 0)],
                                   height - std::abs(shift));
    return d_has_real_symbols ? sum.real() : sum;
}

//! An entry of Hᴴ x.
cf64 gdfe::matched(int place, span<const cf32> observed)
{
    const int height = reach() + 1;
    int bin = wrap(d_carriers[place] - d_radius, d_subcarriers);
    cf64 sum;
    for (int i = 0; i < height; ++i) {
        sum += cf64(observed[bin]) * conj(d_columns[place * height + i]);
        bin = bin + 1 < d_subcarriers ? bin + 1 : 0;
    }
    d_operations += 4 * height;
    return d_has_real_symbols ? sum.real() : sum;
}

std::int64_t gdfe::factor(const symbol_system& system, double noise_power)
{
    Expects(length(system.observed) == d_subcarriers &&
            length(system.band) == d_subcarriers * (reach() + 1));
    d_operations = 0;
    load_columns(system.band);
    if (d_border > 0) {
        const auto strongest = std::max_element(d_energies.begin(), d_energies.end());
        d_rotation = static_cast<int>(strongest - d_energies.begin()) + 1;
    }
    for (int row = 0; row < size(); ++row) {
        const int own = place(row);
        cf64* entries = &d_factor[d_origins[row]];
        double pivot = d_energies[own] + noise_power;
        cf64 target = matched(own, system.observed);
        for (int column = first_column(row); column < row; ++column) {
            const int shared = std::max(first_column(row), first_column(column));
            const cf64 entry =
                (correlation(own, place(column)) -
                 inner_product(entries + shared, &d_factor[d_origins[column] + shared],
                               column - shared)) *
                d_inverse_diagonal[column];
            const double power = power_of(entry);
            entries[column] = power < negligible ? 0 : entry;
            pivot -= power;
            target -= entry * d_targets[column];
        }
        // Only rounding can take a pivot below λ.
        const double diagonal = std::sqrt(std::max(pivot, noise_power));
        entries[row] = diagonal;
        d_inverse_diagonal[row] = 1 / diagonal;
        d_targets[row] = target * d_inverse_diagonal[row];
        d_operations += 8 * (row - first_column(row)) + 4;
    }
    return d_operations;
}

bool gdfe::is_finite() const
{
    double sum = 0;
    for (const auto* values : { &d_factor, &d_targets }) {
        for (const cf64 value : *values) {
            sum += power_of(value);
        }
    }
    return sum < 1e200; // so no path's cost can overflow either
}

} // namespace gr::ddmcm::core
