// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

//! Marks what the library exports. All else in it is private.
#define DDMCM_API __attribute__((visibility("default")))
