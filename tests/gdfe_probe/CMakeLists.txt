# SPDX-License-Identifier: GPL-3.0-or-later
add_library(gdfe-probe MODULE probe.cc)
target_link_libraries(gdfe-probe PRIVATE ddmcm-core)
