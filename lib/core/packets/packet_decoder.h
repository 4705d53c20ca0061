// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "packets/packet_branch.h"
#include "packets/packet_layout.h"

#include <deque>

namespace gr::ddmcm::core {

//! A burst whose header has been read.
struct burst {
    burst_position position;
    packet_header header;
    std::vector<channel_hint> hints; //!< for each antenna
    antenna_samples samples;         //!< from position.start
};

struct decode_options {
    int iterations;
    bool wants_taps = false;
    bool wants_symbols = false;
};

struct decoded_packet {
    packet_header header;
    std::optional<std::vector<std::uint8_t>> payload; //!< nothing if the CRC failed
    int iterations = 0;
    //! Where the burst's first sample arrives, at the mean delay.
    std::int64_t offset = 0;
    double snr_db = 0; //!< of the best antenna
    std::vector<double> antenna_snr_db;
    double carrier_offset = 0; //!< cycles per sample
    double doppler = 0;        //!< the same
    double delay_spread = 0;   //!< RMS, in samples
    int tap_count = 0;
    std::vector<cf32> taps;    //!< by antenna, symbol and tap
    std::vector<cf32> symbols; //!< the equalized payload
};

//! Decodes the header and the payload of bursts that have been found.
class packet_decoder
{
public:
    //! The most that read_header() moves a burst, in samples.
    static constexpr int most_retiming = 8;

    explicit packet_decoder(const link_settings& link);

    const packet_layout& layout() const { return d_layout; }
    int header_samples() const
    {
        return d_branches.front().samples_for(d_layout.header_format()->symbols());
    }
    int burst_samples(const packet_header& header) const
    {
        return d_branches.front().samples_for(d_layout.burst_symbols(header));
    }

    /*!
     * The burst, still without its samples.
     * \param samples header_samples() from position.start
     * \param refines whether the header may correct the position
     */
    std::optional<burst> read_header(const burst_position& position,
                                     antenna_samples samples,
                                     bool refines = true);

    //! The burst must hold burst_samples(). They are overwritten.
    decoded_packet read_payload(burst& found, const decode_options& options);

private:
    template <typename Check>
    int decode(const std::shared_ptr<const frame_format>& format,
               burst& found,
               int iterations,
               Check passes);
    bool call_up();
    void equalize();
    void learn_from_header(burst& found, bool refines);
    void describe(const frame_format& format, const burst& found, decoded_packet& packet);
    //! Fills in the taps and the symbols, as far as they are wanted.
    void draw(const frame_format& format,
              const decode_options& options,
              decoded_packet& packet);

    link_settings d_link;
    packet_layout d_layout;
    std::deque<packet_branch> d_branches;
    turbo_loop d_loop;
    bit_vector d_bits;
    aligned_vector<cf32> d_cells;
};

} // namespace gr::ddmcm::core
