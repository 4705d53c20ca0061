// SPDX-License-Identifier: GPL-3.0-or-later
#include "conversions.h"

#include <gnuradio/ddmcm/design.h>
#include <gnuradio/ddmcm/simulate.h>

namespace gr::ddmcm::bindings {
namespace {

using without_gil = py::call_guard<py::gil_scoped_release>;

template <typename Record, typename T>
auto array_of(std::vector<T> Record::*field)
{
    return [field](const Record& record) { return to_array(record.*field); };
}

void bind_design(py::module_& module)
{
    py::class_<pulse_figures>(
        module, "pulse_figures",
        "How well a config's pulses suit its channel, with every carrier on.")
        .def_readonly("sinr_db", &pulse_figures::sinr_db,
                      "Signal over noise and out-of-target interference.")
        .def_readonly("sir_db", &pulse_figures::sir_db,
                      "Signal over out-of-target interference.")
        .def_property_readonly(
            "interference",
            [](const pulse_figures& figures) {
                return py::array(py::cast(figures.interference));
            },
            "Mean power by symbol offset (the middle row is 0) and subcarrier offset "
            "modulo N.");
    module.def(
        "design", &design, py::arg("cfg"), py::arg("snr_db") = py::none(), without_gil(),
        "Design the config's pulses and rate them, by default at its design_snr_db.");
    module.def(
        "achievable_rate",
        [](const config& cfg, double snr_db, std::optional<int> radius, int draws,
           std::int64_t seed, bool bound) {
            std::vector<double> rates;
            {
                const py::gil_scoped_release release;
                rates = achievable_rate(cfg, snr_db, radius, draws, seed, bound);
            }
            return to_array(rates);
        },
        py::arg("cfg"), py::arg("snr_db"), py::arg("radius") = py::none(),
        py::arg("draws") = 100, py::arg("seed") = 0, py::arg("bound") = false,
        "Bits per sample on each draw of the config's channel: take the mean.\n\n"
        "The symbols are Gaussian, and the receiver knows the channel of each antenna.\n"
        "It decodes the subcarriers in turn, each from those within `radius` of it, by\n"
        "default the config's ici_radius. With `bound` it is the best receiver instead,\n"
        "on the same draws, and the rate is a log-determinant.");
    module.def("tap_powers", &tap_powers, py::arg("cfg"),
               "The design channel's mean power at each whole sample of delay.");
    module.def("link_warning", &link_warning, py::arg("cfg"), without_gil(),
               "Words of warning if the link cannot work on its own channel, or None.");
    module.def("profile_names", &profile_names,
               "The words that the setting profile takes.");
}

void bind_simulator(py::module_& module)
{
    py::class_<error_counts>(module, "error_counts", "What some frames gave.")
        .def_readonly("frames", &error_counts::frames)
        .def_readonly("frame_errors", &error_counts::frame_errors)
        .def_readonly("bits", &error_counts::bits)
        .def_readonly("bit_errors", &error_counts::bit_errors)
        .def_readonly("squared_bit_errors", &error_counts::squared_bit_errors)
        .def_readonly("samples", &error_counts::samples)
        .def_readonly("operations", &error_counts::operations)
        .def_readonly("limit_events", &error_counts::limit_events)
        .def_readonly("bit_errors_by_iteration", &error_counts::bit_errors_by_iteration);

    py::class_<frame_trace>(module, "frame_trace", "One simulated frame in full.")
        .def_property_readonly("sent_bits", array_of(&frame_trace::sent_bits))
        .def_property_readonly("decoded_bits", array_of(&frame_trace::decoded_bits))
        .def_property_readonly("samples", array_of(&frame_trace::samples))
        .def_property_readonly("taps", array_of(&frame_trace::taps));

    py::class_<simulator>(module, "simulator",
                          "Measures a link at one SNR, on one thread.")
        .def(py::init([](const config& cfg, std::optional<double> snr_db,
                         const py::dict& channel) {
                 const settings changes = to_settings(channel);
                 const py::gil_scoped_release release;
                 return simulator(cfg, snr_db, changes);
             }),
             py::arg("cfg"), py::arg("snr_db"), py::arg("channel") = py::dict())
        .def("run", &simulator::run, py::arg("seed"), py::arg("first_frame"),
             py::arg("frames"), without_gil())
        .def("trace", &simulator::trace, py::arg("seed"), py::arg("frame"),
             without_gil());
}

} // namespace

void bind_analysis(py::module_& module)
{
    bind_design(module);
    bind_simulator(module);
}

} // namespace gr::ddmcm::bindings
