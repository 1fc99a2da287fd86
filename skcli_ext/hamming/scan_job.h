// What the bit-sliced scan is given.
#pragma once

#include <cstdint>
#include <vector>

#include "hamming/entry_sums.h"

// The most windows in a piece: the masks of one diagonal then stay in the first-level cache.
constexpr int MAX_PIECE_WINDOWS = 256;
constexpr int MAX_WINDOW = 64;

// Stretches of consecutive windows, longest first.
struct Pieces {
    const int64_t* starts;
    const int64_t* windows;
    const int64_t* records;
    int64_t count;
};

// A further block, which the same pairs fill under other weights.
struct WeightedSums {
    const double* weights;
    EntrySums out;
};

struct ScanJob {
    const int32_t* symbols;
    int32_t codes;
    int window;
    // The weight of a pair of windows with 0 to `window` matches. It is zero below `least`.
    const double* weights;
    int least;
    // Pairs with fewer matches than this are counted in all lanes at once, the others one by one.
    int rare;
    Pieces rows, columns;
    // The rows are the columns, and what lies above the diagonal is wanted, or the only entry.
    bool symmetric, one_record;
    EntrySums out;
    // Their weights too are zero below `least`.
    std::vector<WeightedSums> others;
};
