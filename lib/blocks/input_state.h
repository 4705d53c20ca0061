// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

namespace gr::ddmcm {

//! What waits at an input. The scheduler does not tell a block that its input has ended.
struct input_state {
    input_state(const gr::block& block, int port)
    {
        const auto reader = block.detail()->input(port);
        const gr::thread::scoped_lock lock(*reader->mutex());
        items = reader->items_available();
        has_ended = reader->done();
    }

    int items;
    bool has_ended; //!< no more will come
};

} // namespace gr::ddmcm
