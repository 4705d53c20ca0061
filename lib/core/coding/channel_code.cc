// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/channel_code.h"

#include "coding/convolutional_code.h"
#include "coding/ldpc_code.h"

namespace gr::ddmcm::core {

bool code_choice::exists() const
{
    return kind == code_kind::ldpc || rate == code_rate::half ||
           rate == code_rate::two_thirds || rate == code_rate::three_quarters;
}

int code_choice::coded_bits(int info_bits) const
{
    // A convolutional code's tail is sent at the same rate.
    const std::int64_t steps = info_bits + generators_of(kind).memory;
    return static_cast<int>((rate_denominator * steps + numerator() - 1) / numerator());
}

int code_choice::info_bits(int coded_bits) const
{
    return static_cast<int>(std::int64_t{ coded_bits } * numerator() / rate_denominator) -
           generators_of(kind).memory;
}

std::shared_ptr<const channel_code>
make_code(const code_choice& choice, int info_bits, int sent_bits)
{
    Expects(choice.exists() && choice.coded_bits(info_bits) <= sent_bits);
    if (choice.kind == code_kind::ldpc) {
        return std::make_shared<ldpc_code>(info_bits, sent_bits, choice.answers_early);
    }
    return std::make_shared<convolutional_code>(choice, info_bits);
}

} // namespace gr::ddmcm::core
