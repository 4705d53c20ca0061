// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/fft.h"
#include "waveform/waveform.h"

namespace gr::ddmcm::core {

/*!
 * One pulse, shifted to every symbol and subcarrier. With the transmit pulse,
 * synthesize() is the modulator (1); with the receive pulse, analyze() is the demodulator
 * (4). Each is the other's adjoint. Symbols are N values each, in FFT order, end to end.
 */
class filter_bank
{
public:
    filter_bank(const waveform& wave, const std::vector<float>& pulse);

    //! The samples that so many symbols touch.
    int span_of(int symbols) const
    {
        return (symbols - 1) * d_symbol_samples + d_pulse_length;
    }

    //! Adds the symbols' waveform to `samples`, which must hold span_of() them.
    void synthesize(span<const cf32> symbols, span<cf32> samples);

    //! Fills `symbols` from `samples`, which must hold span_of() them.
    void analyze(span<const cf32> samples, span<cf32> symbols);

private:
    //! A stretch of the pulse that meets the DFT's samples without wrapping round.
    struct piece {
        int sample;
        int bin;
        int count;
    };

    int d_subcarriers;
    int d_symbol_samples;
    int d_pulse_length;
    aligned_vector<float> d_pulse; //!< over √N, each value twice
    std::vector<piece> d_pieces;
    fft d_inverse;
    fft d_forward;
};

} // namespace gr::ddmcm::core
