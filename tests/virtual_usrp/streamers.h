// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <uhd/exception.hpp>
#include <uhd/stream.hpp>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <complex>
#include <fstream>
#include <mutex>
#include <random>
#include <thread>

namespace virtual_usrp {

struct wire_sample {
    std::int16_t i, q;
};

constexpr float full_scale = 32767;
constexpr std::int16_t end_of_burst = -32768; // no sample has this value
constexpr std::size_t packet_samples = 2000;

inline wire_sample quantize(std::complex<float> value)
{
    const auto part = [](float x) {
        return static_cast<std::int16_t>(
            std::lrint(std::clamp(x, -1.F, 1.F) * full_scale));
    };
    return { part(value.real()), part(value.imag()) };
}

//! What the device and its streamers share.
class radio
{
public:
    explicit radio(const uhd::device_addr_t& device_args)
        : args(device_args),
          air(args.has_key("air")
                  ? open(args["air"].c_str(), O_RDWR | O_CREAT | O_APPEND, 0600)
                  : memfd_create("air", 0)),
          d_log(args.get("log", "/dev/null"), std::ios::app)
    {
        if (air < 0) {
            throw uhd::io_error("cannot open the air file");
        }
        d_log.precision(12);
    }
    ~radio() { close(air); }

    double now() const { return host_time() - d_epoch; }
    void set_time(double time) { d_epoch = host_time() - time; }
    void sleep_until(double time) const
    {
        std::this_thread::sleep_for(std::chrono::duration<double>(time - now()));
    }

    template <typename T>
    void log(const std::string& event, const T& value)
    {
        const std::lock_guard lock(d_mutex);
        d_log << event << ' ' << value << std::endl;
    }

    const uhd::device_addr_t args;
    const int air;
    std::atomic<double> tx_rate = 1e6;
    std::atomic<double> rx_rate = 1e6;
    std::atomic<double> rx_gain_db = 0;

private:
    static double host_time()
    {
        const auto time = std::chrono::steady_clock::now().time_since_epoch();
        return std::chrono::duration<double>(time).count();
    }

    std::atomic<double> d_epoch = host_time();
    std::mutex d_mutex;
    std::ofstream d_log;
};

//! Appends to the air, no faster than the sample rate.
class transmit_streamer : public uhd::tx_streamer
{
public:
    explicit transmit_streamer(std::shared_ptr<radio> state) : d_radio(std::move(state))
    {
    }

    size_t get_num_channels() const override { return 1; }
    size_t get_max_num_samps() const override { return packet_samples; }
    bool recv_async_msg(uhd::async_metadata_t& /*event*/, double timeout) override
    {
        d_radio->sleep_until(d_radio->now() + timeout);
        return false;
    }

    size_t send(const buffs_type& buffers,
                const size_t count,
                const uhd::tx_metadata_t& metadata,
                const double /*timeout*/) override
    {
        if (metadata.start_of_burst && metadata.has_time_spec) {
            d_time = metadata.time_spec.get_real_secs();
            d_radio->log("tx_start", d_time);
        }
        constexpr double buffered_seconds = 0.02;
        d_radio->sleep_until(d_time - buffered_seconds);
        d_time = std::max(d_time, d_radio->now()) + count / d_radio->tx_rate;

        const auto* samples = static_cast<const std::complex<float>*>(buffers[0]);
        std::vector<wire_sample> wire(count);
        std::transform(samples, samples + count, wire.begin(), quantize);
        d_burst_samples += count;
        if (metadata.end_of_burst && d_burst_samples > 0) {
            d_radio->log("tx_burst", std::exchange(d_burst_samples, 0));
            wire.push_back({ end_of_burst, end_of_burst });
        }
        if (write(d_radio->air, wire.data(), wire.size() * sizeof(wire_sample)) < 0) {
            throw uhd::io_error("cannot write the air file");
        }
        return count;
    }

private:
    std::shared_ptr<radio> d_radio;
    double d_time = 0;
    std::size_t d_burst_samples = 0;
};

//! Follows the air from its start, and fills the time between bursts with faint noise.
class receive_streamer : public uhd::rx_streamer
{
public:
    receive_streamer(std::shared_ptr<radio> state,
                     const std::vector<std::size_t>& channels)
        : d_radio(std::move(state)),
          d_channels(channels.empty() ? std::vector<std::size_t>{ 0 } : channels),
          d_dead(d_radio->args.cast<std::size_t>("dead", 2)),
          d_overflow_every(d_radio->args.cast<std::size_t>("overflow_every", 0))
    {
    }

    size_t get_num_channels() const override { return d_channels.size(); }
    size_t get_max_num_samps() const override { return packet_samples; }

    void issue_stream_cmd(const uhd::stream_cmd_t& command) override
    {
        d_is_on = command.stream_mode != uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS;
        if (d_is_on) {
            d_time =
                command.stream_now ? d_radio->now() : command.time_spec.get_real_secs();
            d_radio->log("rx_start", d_time);
        }
    }

    size_t recv(const buffs_type& buffers,
                const size_t most,
                uhd::rx_metadata_t& metadata,
                const double timeout,
                const bool /*one_packet*/) override
    {
        metadata.reset();
        if (!d_is_on || d_time > d_radio->now() + timeout) {
            return time_out(metadata, timeout);
        }
        d_radio->sleep_until(d_time);
        if (d_overflow_every > 0 && d_since_overflow >= d_overflow_every) {
            take(packet_samples);
            d_since_overflow = 0;
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_OVERFLOW;
            return 0;
        }
        metadata.has_time_spec = true;
        metadata.time_spec = d_time;
        const auto wire = take(std::min(most, packet_samples));
        if (wire.empty()) { // the sender is late, in the middle of a burst
            return time_out(metadata, std::min(timeout, 0.002));
        }
        for (std::size_t port = 0; port < d_channels.size(); ++port) {
            const float gain =
                d_channels[port] == d_dead
                    ? 0
                    : std::pow(10.0, d_radio->rx_gain_db / 20) / full_scale;
            auto* out = static_cast<std::complex<float>*>(buffers[port]);
            for (const wire_sample sent : wire) {
                const auto heard = quantize(gain * std::complex<float>(sent.i, sent.q));
                *out++ = std::complex<float>(heard.i, heard.q) / full_scale;
            }
        }
        d_since_overflow += wire.size();
        return wire.size();
    }

private:
    size_t time_out(uhd::rx_metadata_t& metadata, double seconds) const
    {
        d_radio->sleep_until(d_radio->now() + seconds);
        metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_TIMEOUT;
        return 0;
    }

    std::vector<wire_sample> take(std::size_t most)
    {
        constexpr std::size_t size = sizeof(wire_sample);
        std::vector<wire_sample> wire(most);
        const auto bytes = pread(d_radio->air, wire.data(), most * size, d_read * size);
        const std::size_t count = std::max<ssize_t>(bytes, 0) / size;
        d_read += count;
        if (count > 0 || d_is_in_burst) {
            wire.resize(count);
        }
        for (wire_sample& sample : wire) {
            d_is_in_burst = count > 0 && sample.i != end_of_burst;
            if (!d_is_in_burst) {
                sample = { d_noise(d_random), d_noise(d_random) };
            }
        }
        d_time += wire.size() / d_radio->rx_rate;
        return wire;
    }

    std::shared_ptr<radio> d_radio;
    const std::vector<std::size_t> d_channels;
    const std::size_t d_dead;
    const std::size_t d_overflow_every;
    std::size_t d_since_overflow = 0;
    std::size_t d_read = 0;
    std::atomic<bool> d_is_on = false;
    bool d_is_in_burst = false;
    double d_time = 0;
    std::minstd_rand d_random;
    std::uniform_int_distribution<std::int16_t> d_noise{ -2, 2 };
};

} // namespace virtual_usrp
