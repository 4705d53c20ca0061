// SPDX-License-Identifier: GPL-3.0-or-later
// The core's own tests. They need no GNU Radio, and so can run under the sanitizers and
// on other processors: see tests/checks.
#define BOOST_TEST_MODULE core
#include <boost/test/included/unit_test.hpp>
