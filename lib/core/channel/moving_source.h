// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

namespace gr::ddmcm::core {

//! Speeds are shares of the wave's speed, and positive for an approach.
struct motion_settings {
    double first_speed = 0;
    double last_speed = 0;
    double carrier = 0;       //!< its frequency over the sample rate
    double carrier_drift = 0; //!< cycles per sample
    //! In so many samples the speed and the drift reach their last values. Then they go
    //! back as fast, and so on. Zero if it is not given.
    double drift_samples = 0;

    bool drifts() const { return carrier_drift != 0 || first_speed != last_speed; }
    bool is_on() const { return drifts() || first_speed != 0; }
};

/*!
 * A stream as it arrives from a transmitter that moves, and whose carrier drifts. Output
 * n is the input at time n + a(n), turned by a(n) periods of the carrier, where a is the
 * integral of the speed. It does not depend on how the stream is cut.
 */
class moving_source
{
public:
    //! \param origin the sample at which a is zero, and the drifts start
    explicit moving_source(const motion_settings& settings, int origin = 0);

    //! The memory stays bounded if this is called only when there is no output.
    void push(span<const cf32> samples);
    //! Says that silence follows, so that the last outputs need not wait for more.
    void finish() { d_has_finished = true; }

    bool has_output() const { return is_known(input_time(d_pulled)); }
    //! Fills the front of `out`, and says how much of it.
    int pull(span<cf32> out);

    //! The time in the input that an output sample shows.
    double input_time(std::int64_t output) const;

private:
    //! The integral, from the origin, of a triangle wave that goes from 0 to 1 and back.
    double drifted(std::int64_t output) const;
    double advance(std::int64_t output) const;
    bool is_known(double time) const;

    motion_settings d_settings;
    int d_origin;
    std::int64_t d_first = 0; //!< the input time of the first sample held
    std::vector<cf32> d_held;
    std::vector<double> d_times;
    std::int64_t d_pulled = 0;
    bool d_has_finished = false;
};

//! The whole of a signal, as a moving_source gives it.
std::vector<cf32>
moved(span<const cf32> signal, const motion_settings& settings, int origin);

} // namespace gr::ddmcm::core
