# SPDX-License-Identifier: GPL-3.0-or-later
add_executable(ddmcm-bench EXCLUDE_FROM_ALL kernels.cc liquid_peer.cc)
target_link_libraries(ddmcm-bench PRIVATE ddmcm-core benchmark::benchmark_main ${LIQUID_LIBRARY})
