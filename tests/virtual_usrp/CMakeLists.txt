# SPDX-License-Identifier: GPL-3.0-or-later
find_package(PkgConfig REQUIRED)
pkg_check_modules(uhd REQUIRED IMPORTED_TARGET uhd)
add_library(virtual_usrp MODULE device.cc)
target_link_libraries(virtual_usrp PRIVATE PkgConfig::uhd)
