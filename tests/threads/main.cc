// SPDX-License-Identifier: GPL-3.0-or-later
// Flowgraphs whose setters and counters are called while they run, for ThreadSanitizer.
#define BOOST_TEST_MODULE threads
#include <boost/test/included/unit_test.hpp>

#include <gnuradio/blocks/head.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/blocks/null_source.h>
#include <gnuradio/ddmcm/channel.h>
#include <gnuradio/ddmcm/demodulator.h>
#include <gnuradio/ddmcm/receiver.h>
#include <gnuradio/ddmcm/siso_equalizer.h>
#include <gnuradio/ddmcm/transmitter.h>
#include <gnuradio/ddmcm/turbo_equalizer.h>
#include <gnuradio/ddmcm/wiener_estimator.h>
#include <gnuradio/top_block.h>

#include <future>

namespace gr::ddmcm {
namespace {

template <typename Meddle>
void run_meddling(gr::top_block& top, Meddle meddle)
{
    top.start();
    auto end = std::async(std::launch::async, [&] { top.wait(); });
    for (int turn = 0;
         end.wait_for(std::chrono::milliseconds(2)) != std::future_status::ready;
         ++turn) {
        meddle(turn % 2);
    }
}

std::int64_t counter(const settings& counters, const std::string& key)
{
    return std::get<std::int64_t>(counters.at(key).value);
}

} // namespace

BOOST_AUTO_TEST_CASE(the_modem_on_three_threads)
{
    constexpr int packets = 40;
    for (const bool live : { false, true }) {
        const config cfg;
        const auto top = gr::make_top_block("modem");
        const auto tx = transmitter::make(cfg);
        const auto air = channel::make({ { "snr_db", 20 } });
        const auto rx = receiver::make(cfg, 3, live);
        top->connect(tx, 0, air, 0);
        top->connect(air, 0, rx, 0);
        for (int packet = 0; packet < packets; ++packet) {
            tx->_post(pmt::intern("pdus"),
                      pmt::cons(pmt::PMT_NIL, pmt::make_u8vector(200, packet)));
        }
        tx->_post(pmt::intern("system"),
                  pmt::cons(pmt::intern("done"), pmt::from_long(1)));
        run_meddling(*top, [&](int side) {
            air->set_snr_db(20 + side);
            air->set_doppler(0.002 + 0.001 * side);
            const auto received = counter(rx->counters(), "packets");
            BOOST_TEST(received <= counter(tx->counters(), "packets"));
        });
        BOOST_TEST(counter(rx->counters(), "packets") == packets);
    }
}

BOOST_AUTO_TEST_CASE(the_stage_blocks_setters)
{
    constexpr int frames = 30;
    const config cfg("paper",
                     { { "subcarriers", 16 }, { "taps", 2 }, { "iterations", 2 } });
    const int llr_bytes = static_cast<int>(sizeof(float)) * cfg.bits_per_symbol();
    const auto top = gr::make_top_block("stages");
    const auto head = blocks::head::make(
        sizeof(gr_complex), (frames * cfg.frame_symbols() + 1) * cfg.symbol_samples());
    const auto air = channel::make({ { "snr_db", 0 } });
    const auto symbols = demodulator::make(cfg);
    const auto estimator = wiener_estimator::make(cfg, 10);
    const auto turbo = turbo_equalizer::make(cfg, 10);
    const auto single = siso_equalizer::make(cfg, 10);
    top->connect(blocks::null_source::make(sizeof(gr_complex)), 0, head, 0);
    top->connect(head, 0, air, 0);
    top->connect(air, 0, symbols, 0);
    top->connect(symbols, 0, estimator, 0);
    for (const gr::block_sptr& equalizer : std::vector<gr::block_sptr>{ turbo, single }) {
        top->connect(symbols, 0, equalizer, 0);
        top->connect(estimator, 0, equalizer, 1);
    }
    top->connect(blocks::null_source::make(llr_bytes), 0, single, 2);
    top->connect(single, 0, blocks::null_sink::make(llr_bytes), 0);
    top->connect(turbo, 0, blocks::null_sink::make(1), 0);
    run_meddling(*top, [&](int side) {
        estimator->set_snr_db(10 + side);
        estimator->set_doppler(0.002 + 0.001 * side);
        turbo->set_snr_db(10 + side);
        single->set_snr_db(10 + side);
    });
    BOOST_TEST(turbo->nitems_written(0) == frames * cfg.info_bits());
}

} // namespace gr::ddmcm
