// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "packets/motion_tracker.h"
#include "packets/packet_branch.h"
#include "packets/packet_layout.h"

#include <deque>

namespace gr::ddmcm::core {

struct decode_options {
    int iterations;
    bool wants_taps = false;
    bool wants_symbols = false;
};

struct decoded_packet {
    packet_header header;
    std::optional<std::vector<std::uint8_t>> payload; //!< nothing if the CRC failed
    loss_cause cause = loss_cause::unknown;           //!< of that
    preamble_signs signs;
    int iterations = 0;
    //! Where the burst's first sample arrives, at the mean delay.
    std::int64_t offset = 0;
    double level_db = 0; //!< of a mean antenna, without DC and interference
    double stretch = 0;  //!< the burst's length over that of the one sent, less one
    bool is_mirrored = false;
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
    explicit packet_decoder(const link_settings& link);

    const packet_layout& layout() const { return d_layout; }
    const tap_grid& grid() const { return d_branches.front().grid(); }
    //! The most that read_header() moves a burst, in samples.
    int most_retiming() const { return 2 * grid().taps; }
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
    //! Why read_header() has just failed.
    loss_cause blame_for_header(const preamble_signs& signs) const;

    /*!
     * Finds the motion of a burst that holds burst_samples(). Returns the samples that
     * the burst takes up with that motion.
     */
    int track(burst& found);

    //! The burst must hold burst_samples(), or as many as track() has said.
    decoded_packet read_payload(const burst& found, const decode_options& options);

private:
    //! Whether d_bits are right.
    using bit_check = std::function<bool()>;

    void take(const burst& found, cleaning how);
    bool needed_repairs() const;
    //! Those that may do better on what was taken.
    std::vector<cleaning> other_cleanings() const;
    const packet_branch& main_branch() const;
    std::vector<int> other_shifts(const burst_position& position) const;
    burst_motion find_motion(const burst& found);

    void start(const burst& found, const burst_motion& motion, int shift = 0);
    bool decode(int last_iteration, int wary_from, const bit_check& passes);
    bool decode_with_reserves(int iterations, int wary_from, const bit_check& passes);
    bool decode_payload(const burst& found, int iterations, const bit_check& passes);
    void equalize();
    void learn_from_header(burst& found, int tried_shift, bool refines);
    loss_cause blame_for_payload(const burst& found, double snr) const;
    void describe(const burst& found, decoded_packet& packet);
    //! Fills in the taps and the symbols, as far as they are wanted.
    void draw(const decode_options& options, decoded_packet& packet);

    link_settings d_link;
    packet_layout d_layout;
    std::deque<packet_branch> d_branches;
    turbo_loop d_loop;
    motion_tracker d_tracker;
    // Of the attempt that is under way.
    std::shared_ptr<const frame_format> d_format;
    burst_motion d_motion;
    std::vector<channel_hint> d_hints;
    int d_iteration = 0;
    bit_vector d_bits;
    aligned_vector<cf32> d_cells;
};

} // namespace gr::ddmcm::core
