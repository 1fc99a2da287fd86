// Turns integers into floats where they lie.
#pragma once

#include <cstdint>
#include <cstring>

namespace sorting {

// A cast from 64 unsigned bits has no vector form before AVX-512. Each half goes into the mantissa
// of a power of two instead, and only their last addition rounds.
inline void to_floats(uint64_t* cells, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const uint64_t high_bits = cells[i] >> 32 | 0x4530000000000000;
        const uint64_t low_bits = (cells[i] & 0xffffffff) | 0x4330000000000000;
        double high, low;
        std::memcpy(&high, &high_bits, sizeof high);
        std::memcpy(&low, &low_bits, sizeof low);
        const double value = high - (0x1p84 + 0x1p52) + low;
        std::memcpy(cells + i, &value, sizeof value);
    }
}

}  // namespace sorting
