# SPDX-License-Identifier: GPL-3.0-or-later
# cpack runs this on the files that it is about to pack, to follow Debian's policy.
set(share ${CPACK_TEMPORARY_DIRECTORY}/usr/share)
execute_process(COMMAND gzip -9n ${share}/man/man1/ddmcm.1 COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE ${share}/doc/gr-ddmcm/LICENSE)
file(COPY ${CMAKE_CURRENT_LIST_DIR}/copyright DESTINATION ${share}/doc/gr-ddmcm
     NO_SOURCE_PERMISSIONS)
