// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

namespace gr::ddmcm::core {

//! The instruction sets that the kernels can use on this processor, widest first.
std::vector<std::string> simd_paths();

//! The instruction set in use.
std::string simd_path();

/*!
 * Makes every kernel use one of simd_paths(), or the widest for "auto". The environment
 * variable DDMCM_SIMD does the same when the library loads. Call it while nothing runs.
 */
void force_simd_path(const std::string& name);

/*!
 * While one lives, this thread rounds subnormal floats to zero. Probabilities and soft
 * variances do fall that low, and x86 processors then slow down a hundredfold.
 */
class flush_subnormals
{
public:
    flush_subnormals();
    ~flush_subnormals();
    flush_subnormals(const flush_subnormals&) = delete;
    flush_subnormals& operator=(const flush_subnormals&) = delete;

private:
    unsigned d_saved_mode = 0;
};

} // namespace gr::ddmcm::core
