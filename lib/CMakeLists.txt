# SPDX-License-Identifier: GPL-3.0-or-later
file(GLOB sources CONFIGURE_DEPENDS *.cc blocks/*.cc)
add_library(gnuradio-ddmcm SHARED ${sources})
target_link_libraries(gnuradio-ddmcm PUBLIC gnuradio::gnuradio-runtime PRIVATE ddmcm-core)
target_include_directories(gnuradio-ddmcm PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_features(gnuradio-ddmcm PUBLIC cxx_std_17)
set_target_properties(gnuradio-ddmcm PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

install(TARGETS gnuradio-ddmcm EXPORT gnuradio-ddmcm-targets)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-ddmcm)
install(EXPORT gnuradio-ddmcm-targets NAMESPACE gnuradio:: DESTINATION ${package_dir})
install(FILES ${PROJECT_SOURCE_DIR}/cmake/gnuradio-ddmcm-config.cmake DESTINATION ${package_dir})
