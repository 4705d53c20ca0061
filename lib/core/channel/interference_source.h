// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/random.h"
#include "support/types.h"

namespace gr::ddmcm::core {

enum class interferer_kind {
    steady,
    keyed,    //!< on or off in each period, at random
    drifting, //!< up through its width in one period, and down in the next
    fsk,      //!< at either end of its width in each period, at random
};

//! Another transmitter's carrier. Its phase never jumps.
struct interferer {
    interferer_kind kind;
    double frequency; //!< cycles per sample, in the middle of its width
    double power;     //!< over the signal's, while it is on
    double width;     //!< cycles per sample
    double period;    //!< samples, at least one
};

struct impulse_settings {
    double rate = 0;    //!< the chance that a sample starts one
    double power = 0;   //!< of that sample, over the signal's
    double ringing = 0; //!< samples in which the amplitude falls to 1/e
};

struct interference_settings {
    std::vector<interferer> interferers;
    impulse_settings impulses;

    bool is_on() const { return !interferers.empty() || impulses.rate > 0; }
};

/*!
 * Interferers and impulses as one antenna hears them: one sequence, however it is taken.
 * The antennas of a seed hear the same events, each with phases of its own.
 */
class interference_source
{
public:
    interference_source(const interference_settings& settings,
                        std::uint64_t seed,
                        int antenna);

    //! Adds the next samples, for a signal of this RMS amplitude.
    void add_to(span<cf32> samples, double amplitude);

private:
    struct carrier {
        carrier(const interferer& described, std::uint64_t seed, double phase);
        void start_period();
        cf64 next();

        interferer settings;
        split_mix random;
        double elapsed; //!< samples of this period
        bool is_up;     //!< on, rising, or at the higher frequency
        double level = 0;
        cf64 rotation;
        cf64 turn;  //!< of the rotation, in a sample
        cf64 sweep; //!< of the turn
    };

    cf64 next_impulse();

    impulse_settings d_impulses;
    split_mix d_events;
    split_mix d_phases;
    std::vector<carrier> d_carriers;
    //! All impulses strike one resonator, as they would an antenna or a hydrophone.
    cf64 d_pole;
    cf64 d_ring;
};

} // namespace gr::ddmcm::core
