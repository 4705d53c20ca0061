// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/loss_cause.h"

namespace gr::ddmcm::core {

// Each fault also looks like noise, and the milder ones are survived. So the gravest come
// first, and a mild one is named only if the signal was strong.
loss_cause blame(const loss_evidence& evidence)
{
    constexpr double weak_snr = 4;
    constexpr double harmful_carriers = 0.25; // of the rest of the power
    constexpr double harmful_blanking = 0.004;
    const preamble_signs& signs = evidence.signs;
    const int excess_taps = signs.taps - evidence.design_taps - 3;

    if (excess_taps > std::max(0.75 * evidence.design_taps, 8.0)) {
        return loss_cause::delay;
    }
    if (evidence.repairs.removed_carriers > harmful_carriers) {
        return loss_cause::interference;
    }
    if (length(evidence.repairs.blanked) > harmful_blanking * evidence.samples) {
        return loss_cause::impulses;
    }
    if (signs.doppler) {
        return loss_cause::doppler;
    }
    if (signs.snr > weak_snr && excess_taps > 0.25 * evidence.design_taps) {
        return loss_cause::delay;
    }
    return signs.snr < weak_snr || evidence.snr_margin < 1 ? loss_cause::noise
                                                           : loss_cause::unknown;
}

void loss_counts::add(loss_cause cause, const preamble_signs& signs)
{
    interference += cause == loss_cause::interference ? 1 : 0;
    impulses += cause == loss_cause::impulses ? 1 : 0;
    noise += cause == loss_cause::noise ? 1 : 0;
    if (cause == loss_cause::delay) {
        ++delay;
        // The last path may be in a fade, so a short profile says less than a long one.
        needed_taps += (signs.taps - needed_taps) * (signs.taps > needed_taps ? 1 : 0.1);
    } else if (cause == loss_cause::doppler) {
        ++doppler;
        needed_doppler = signs.doppler.value_or(0);
    }
}

} // namespace gr::ddmcm::core
