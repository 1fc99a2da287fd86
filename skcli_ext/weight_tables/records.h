// Records as the loops of this folder take them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace weight_tables {

struct Records {
    const int32_t* symbols;
    const int64_t* offsets;
    int64_t count;
    int window;
    // A window's weight by its distance from the middle one. The last holds from there on.
    const double* center;
    int64_t center_size;

    const int32_t* text(int64_t record) const { return symbols + offsets[record]; }
    int64_t length(int64_t record) const { return offsets[record + 1] - offsets[record]; }
    int64_t windows(int64_t record) const {
        return std::max<int64_t>(0, length(record) - window + 1);
    }
    double weight(int64_t place, int64_t windows) const {
        return center[std::min<int64_t>(std::abs(windows / 2 - place), center_size - 1)];
    }
};

}  // namespace weight_tables
