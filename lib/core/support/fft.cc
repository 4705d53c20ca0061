// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/fft.h"

#include <fftw3.h>

#include <algorithm>
#include <limits>

namespace gr::ddmcm::core {
namespace {

// The stock FFT blocks share FFTW's planner with us but not a lock. Have FFTW take its
// own, from the moment that the library loads and no thread can be planning for us yet.
[[gnu::constructor]] void lock_the_planner() { fftwf_make_planner_thread_safe(); }

// FFTW takes no const pointers, but is told to preserve its input.
fftwf_complex* as_fftw(const cf32* values)
{
    return reinterpret_cast<fftwf_complex*>(const_cast<cf32*>(values));
}

bool is_aligned(const cf32* values)
{
    return fftwf_alignment_of(as_fftw(values)[0]) == 0;
}

} // namespace

// FFTW_ESTIMATE plans at once and does not depend on timing, so results are repeatable.
fft::fft(int size, int batch, direction way)
    : d_size(size), d_input(size * batch), d_output(size * batch),
      d_plan(fftwf_plan_many_dft(1,
                                 &size,
                                 batch,
                                 as_fftw(d_input.data()),
                                 nullptr,
                                 1,
                                 size,
                                 as_fftw(d_output.data()),
                                 nullptr,
                                 1,
                                 size,
                                 way == forward ? FFTW_FORWARD : FFTW_BACKWARD,
                                 FFTW_ESTIMATE | FFTW_PRESERVE_INPUT))
{
}

void fft::execute() { fftwf_execute(d_plan.get()); }

void fft::execute_to(cf32* to)
{
    if (is_aligned(to)) {
        fftwf_execute_dft(d_plan.get(), as_fftw(d_input.data()), as_fftw(to));
    } else {
        execute();
        std::copy(d_output.begin(), d_output.end(), to);
    }
}

void fft::execute_from(const cf32* from)
{
    if (is_aligned(from)) {
        fftwf_execute_dft(d_plan.get(), as_fftw(from), as_fftw(d_output.data()));
    } else {
        std::copy_n(from, d_input.size(), d_input.begin());
        execute();
    }
}

int fft::fast_size(int size)
{
    int best = std::numeric_limits<int>::max();
    for (int candidate : { 1, 3, 5 }) {
        while (candidate < size) {
            candidate *= 2;
        }
        best = std::min(best, candidate);
    }
    return best;
}

void fft::plan_deleter::operator()(fftwf_plan_s* plan) const { fftwf_destroy_plan(plan); }

} // namespace gr::ddmcm::core
