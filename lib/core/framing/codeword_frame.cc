// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/codeword_frame.h"

#include <stdexcept>

namespace gr::ddmcm::core {
namespace {

/*!
 * The chirp exp(jπαk²) over the signed frequency k. A shift by d subcarriers looks like a
 * delay of αdN samples, modulo N. With this α that is beyond N/4 for d = 1 and 2, so the
 * estimator can tell Doppler from delay. No fraction is close to α, which keeps the peaks
 * low for any N.
 */
cf32 pilot_value(int carrier, int subcarriers)
{
    constexpr double alpha = 1 - M_SQRT1_2;
    const int k = 2 * carrier < subcarriers ? carrier : carrier - subcarriers;
    return cf32(phasor(alpha * k * k / 2));
}

} // namespace

codeword_frame::codeword_frame(const link_settings& link)
    : bits_per_symbol(length(link.used_carriers) * static_cast<int>(link.points)),
      info_bits(link.code.info_bits(link.data_symbols * bits_per_symbol)),
      pilot(link.subcarriers())
{
    while (length(data_symbols) < link.data_symbols) {
        const bool is_pilot = link.pilot_period > 0 && symbols() % link.pilot_period == 0;
        (is_pilot ? pilot_symbols : data_symbols).push_back(symbols());
    }
    if (link.pilot_period > 0) {
        pilot_symbols.push_back(symbols());
    }
    for (const int carrier : link.used_carriers) {
        pilot[carrier] = pilot_value(carrier, link.subcarriers());
    }
}

std::shared_ptr<const frame_format> codeword_frame_format(const link_settings& link)
{
    const codeword_frame frame(link);
    const int n = link.subcarriers();
    std::vector<cf32> known(frame.symbols() * n);
    for (const int symbol : frame.pilot_symbols) {
        std::copy_n(frame.pilot.begin(), n, &known[symbol * n]);
    }
    std::vector<int> cells;
    for (const int symbol : frame.data_symbols) {
        for (const int carrier : link.used_carriers) {
            cells.push_back(symbol * n + carrier);
        }
    }
    return std::make_shared<frame_format>(frame_format{
        n, std::move(known), std::move(cells), constellation(link.points),
        codeword_format(link.code, frame.info_bits,
                        block_interleaver(link.data_symbols, frame.bits_per_symbol,
                                          link.interleaver_spread)) });
}

void check_estimator_size(const link_settings& link, double doppler)
{
    constexpr int most_unknowns = 4096;
    constexpr double most_entries = 4e7;
    if (link.pilot_period == 0) {
        throw std::invalid_argument(
            "pilot_period must be 2 or more to estimate the channel; "
            "0 goes with csi 'perfect' only");
    }
    const int pilots =
        std::min(link.estimator_pilots, length(codeword_frame(link).pilot_symbols));
    const double samples =
        ((pilots - 1.0) * link.pilot_period + 2) * link.pulse.symbol_samples;
    const double unknowns =
        sampled_paths(link.channel).statistics.taps() * (2 * doppler * samples + 4);
    if (unknowns > most_unknowns ||
        unknowns * std::max<double>(samples, pilots * link.subcarriers()) >
            most_entries * link.pilot_period) {
        throw std::invalid_argument("estimator_pilots, pilot_period, the Doppler and the "
                                    "taps together make the Wiener "
                                    "filter too large, with " +
                                    std::to_string(std::lround(unknowns)) +
                                    " unknowns: lower one of them");
    }
}

pilot_estimator
make_pilot_estimator(const link_settings& link, double noise_ratio, double doppler)
{
    check_estimator_size(link, doppler);
    codeword_frame frame(link);
    wiener_problem problem{ design_waveform(link.pulse), sampled_paths(link.channel),
                            link.ici_radius(), std::move(frame.pilot),
                            noise_ratio * link.signal_power() };
    problem.paths.statistics.doppler = doppler;
    return { problem, std::move(frame.pilot_symbols), link.estimator_pilots };
}

} // namespace gr::ddmcm::core
