// SPDX-License-Identifier: GPL-3.0-or-later
// liquid-dsp's one-tap OFDM receiver: 64 carriers, QPSK, no code, 500-byte packets, AWGN
// at 20 dB.
#include "channel/gaussian_noise.h"

#include <benchmark/benchmark.h>
#include <liquid/liquid.h>

namespace gr::ddmcm::core {
namespace {

constexpr int carriers = 64;
constexpr int prefix = 16;
constexpr int taper = 4;
constexpr int packets = 100;
constexpr int gap = 160;

std::vector<cf32> liquid_bursts()
{
    ofdmflexframegenprops_s properties;
    ofdmflexframegenprops_init_default(&properties);
    properties.check = LIQUID_CRC_32;
    properties.fec0 = properties.fec1 = LIQUID_FEC_NONE;
    properties.mod_scheme = LIQUID_MODEM_QPSK;
    auto* generator =
        ofdmflexframegen_create(carriers, prefix, taper, nullptr, &properties);
    const std::vector<unsigned char> header(8);
    const std::vector<unsigned char> payload(500, 0x5A);
    std::vector<cf32> samples(gap);
    for (int packet = 0; packet < packets; ++packet) {
        ofdmflexframegen_assemble(generator, header.data(), payload.data(),
                                  payload.size());
        for (bool is_last = false; !is_last;) {
            samples.resize(samples.size() + carriers + prefix);
            is_last = ofdmflexframegen_write(generator,
                                             &samples[samples.size() - carriers - prefix],
                                             carriers + prefix) != 0;
        }
        samples.resize(samples.size() + gap);
    }
    ofdmflexframegen_destroy(generator);
    gaussian_noise(1).add_to(samples, 0.1F);
    return samples;
}

int count_packet(unsigned char* /*header*/,
                 int /*header_valid*/,
                 unsigned char* /*payload*/,
                 unsigned /*size*/,
                 int payload_valid,
                 framesyncstats_s /*stats*/,
                 void* count)
{
    *static_cast<std::int64_t*>(count) += payload_valid;
    return 0;
}

void liquid_samples(benchmark::State& state)
{
    auto samples = liquid_bursts();
    std::int64_t decoded = 0;
    auto* receiver = ofdmflexframesync_create(carriers, prefix, taper, nullptr,
                                              count_packet, &decoded);
    for ([[maybe_unused]] auto turn : state) {
        ofdmflexframesync_execute(receiver, samples.data(), samples.size());
    }
    ofdmflexframesync_destroy(receiver);
    if (10 * decoded < 9 * state.iterations() * packets) {
        state.SkipWithError("too few packets decoded");
    }
    state.SetItemsProcessed(state.iterations() * length(samples));
}

BENCHMARK(liquid_samples);

} // namespace
} // namespace gr::ddmcm::core
