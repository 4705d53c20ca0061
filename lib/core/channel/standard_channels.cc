// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/standard_channels.h"

#include "support/types.h"

#include <limits>

namespace gr::ddmcm::core {
namespace {

constexpr double never_fades = std::numeric_limits<double>::infinity(); // as a K factor

//! From paths whose spectra are in hertz.
standard_channel with_largest_shift(const std::string& name, std::vector<path> paths)
{
    double largest = 0;
    for (const auto& p : paths) {
        largest = std::max(largest, p.spectrum ? p.spectrum->reach() : 0);
    }
    for (auto& p : paths) {
        if (p.spectrum) {
            p.spectrum->centre /= largest;
            p.spectrum->width /= largest;
        }
    }
    return { name, paths, largest };
}

struct sky_wave {
    double delay_ms;
    double amplitude;
    double shift_hz;
    double spread_hz; //!< twice the standard deviation; zero if it does not fade
};

//! Watterson's model: each path has a Gaussian spectrum, which ends at three deviations.
standard_channel ionosphere(const std::string& name, const std::vector<sky_wave>& waves)
{
    std::vector<path> paths;
    for (const auto& wave : waves) {
        path& p = paths.emplace_back(
            path{ 1e-3 * wave.delay_ms, wave.amplitude * wave.amplitude });
        if (wave.spread_hz > 0) {
            p.spectrum = { doppler_spectrum::gaussian(), wave.shift_hz,
                           1.5 * wave.spread_hz };
        } else {
            p.k_factor = never_fades;
        }
    }
    return with_largest_shift(name, paths);
}

standard_channel hf(const std::string& name, double delay_ms, double spread_hz)
{
    return ionosphere(name, { { 0, 1, 0, spread_hz }, { delay_ms, 1, 0, spread_hz } });
}

struct road_echo {
    double delay_ns;
    double power_db;
    double doppler_hz; //!< zero if it does not fade
};

//! Each echo has the half of Jakes's spectrum that lies between zero and its Doppler.
standard_channel road(const std::string& name, const std::vector<road_echo>& echoes)
{
    std::vector<path> paths;
    for (const auto& echo : echoes) {
        path& p =
            paths.emplace_back(path{ 1e-9 * echo.delay_ns, from_db(echo.power_db) });
        if (echo.doppler_hz != 0) {
            p.spectrum = { doppler_spectrum::jakes(), 0, echo.doppler_hz, true };
        } else {
            p.k_factor = never_fades;
        }
    }
    return with_largest_shift(name, paths);
}

standard_channel train(const std::string& name,
                       double spacing_m,
                       double distance_m,
                       double speed_kmh,
                       double doppler_hz)
{
    const double wavelength = speed_kmh / 3.6 / doppler_hz;
    return { name,
             { { 0, 1, never_fades, 0, 1 } },
             doppler_hz,
             railway{ spacing_m / wavelength, distance_m / wavelength } };
}

} // namespace

const std::vector<standard_channel>& standard_channels()
{
    static const std::vector<standard_channel> channels = {
        hf("hf_low_quiet", 0.5, 0.5),
        hf("hf_low_moderate", 2, 1.5),
        hf("hf_low_disturbed", 6, 10),
        hf("hf_mid_quiet", 0.5, 0.1),
        hf("hf_mid_moderate", 1, 0.5),
        hf("hf_mid_disturbed", 2, 1),
        hf("hf_mid_disturbed_nvis", 7, 1),
        hf("hf_high_quiet", 1, 0.5),
        hf("hf_high_moderate", 3, 10),
        hf("hf_high_disturbed", 7, 30),
        hf("hf_ccir_poor", 2, 1),
        ionosphere("drm_1", { { 0, 1, 0, 0 } }),
        ionosphere("drm_2", { { 0, 1, 0, 0 }, { 1, 0.5, 0, 0.1 } }),
        ionosphere("drm_3", { { 0, 1, 0.1, 0.1 },
                              { 0.7, 0.7, 0.2, 0.5 },
                              { 1.5, 0.5, 0.5, 1 },
                              { 2.2, 0.25, 1, 2 } }),
        ionosphere("drm_4", { { 0, 1, 0, 1 }, { 2, 1, 0, 1 } }),
        ionosphere("drm_5", { { 0, 1, 0, 2 }, { 4, 1, 0, 2 } }),
        ionosphere("drm_6", { { 0, 0.5, 0, 0.1 },
                              { 2, 1, 1.2, 2.4 },
                              { 4, 0.25, 2.4, 4.8 },
                              { 6, 0.0625, 3.6, 7.2 } }),
        road("v2v_rural_los", { { 0, 0, 0 }, { 83, -14, 492 }, { 183, -17, -295 } }),
        road("v2v_urban_approaching_los",
             { { 0, 0, 0 }, { 117, -8, 236 }, { 183, -10, -157 }, { 333, -15, 492 } }),
        road("v2v_crossing_nlos",
             { { 0, 0, 0 }, { 267, -3, 295 }, { 400, -5, -98 }, { 533, -10, 591 } }),
        road("v2v_highway_los",
             { { 0, 0, 0 }, { 100, -10, 689 }, { 167, -15, -492 }, { 500, -20, 886 } }),
        road("v2v_highway_nlos",
             { { 0, 0, 0 }, { 200, -2, 689 }, { 433, -5, -492 }, { 700, -7, 886 } }),
        train("hst_ue", 300, 2, 300, 750),
        train("hst_bs_open", 1000, 50, 350, 1340),
        train("hst_bs_tunnel", 300, 2, 300, 1150),
        train("hst_bs_open_500a", 1000, 50, 500, 1944),
        train("hst_bs_tunnel_500a", 300, 2, 500, 1944),
        train("hst_bs_open_500b", 1000, 50, 500, 1750),
        train("hst_bs_tunnel_500b", 300, 2, 500, 1750),
    };
    return channels;
}

} // namespace gr::ddmcm::core
