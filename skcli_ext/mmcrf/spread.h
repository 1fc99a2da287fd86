// Adds the effect of some records' changed coefficients to every record's outputs.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include "simd/levels.h"

namespace mmcrf {

struct Changes {
    const double* matrix;
    int64_t records, features;
    const int64_t* members;
    int64_t count;
    const double* values;  // features × members, mostly zeros
    double* outputs;       // records × features
};

template <int Bytes>
SKCLI_INLINE void spread_by(const Changes& changes) {
    typedef double Vector __attribute__((vector_size(Bytes), may_alias));
    constexpr int64_t WIDTH = 16, STRIP = 256, VECTORS = 8 * WIDTH / Bytes;
    struct alignas(64) Line {
        double values[WIDTH];
    };
    const int64_t records = changes.records, features = changes.features, count = changes.count;
    std::vector<int64_t> starts{0}, changed, places;
    std::vector<double> values;
    for (int64_t f = 0; f < features; f++) {
        for (int64_t m = 0; m < count; m++)
            if (const double change = changes.values[f * count + m])
                places.push_back(m * sizeof(Line)), values.push_back(change);
        if (int64_t(places.size()) > starts.back())
            starts.push_back(int64_t(places.size())), changed.push_back(f);
    }
    // The members' rows are read in long strips, and cut into panels that fit the nearest cache.
    std::vector<Line> panels(count * STRIP / WIDTH), totals(features);
    for (int64_t strip = 0; strip < records; strip += STRIP) {
        const int64_t length = std::min(STRIP, records - strip);
        for (int64_t m = 0; m < count; m++) {
            const double* row = changes.matrix + changes.members[m] * records + strip;
            int64_t k = 0;
            for (; k + WIDTH <= length; k += WIDTH)
                std::memcpy(&panels[k / WIDTH * count + m], row + k, sizeof(Line));
            if (k < length) std::copy(row + k, row + length, panels[k / WIDTH * count + m].values);
        }
        for (int64_t first = 0; first < length; first += WIDTH) {
            const char* panel = (const char*)&panels[first / WIDTH * count];
            for (size_t at = 0; at < changed.size(); at++) {
                Vector sums[VECTORS] = {};
                for (int64_t entry = starts[at]; entry < starts[at + 1]; entry++)
                    for (int k = 0; k < VECTORS; k++)
                        sums[k] += ((const Vector*)(panel + places[entry]))[k] * values[entry];
                for (int k = 0; k < VECTORS; k++) ((Vector*)&totals[changed[at]])[k] = sums[k];
            }
            for (int64_t k = 0; k < std::min(WIDTH, length - first); k++) {
                double* __restrict outputs = changes.outputs + (strip + first + k) * features;
                const double* __restrict column = totals.data()->values + k;
                for (int64_t f = 0; f < features; f++) outputs[f] += column[f * WIDTH];
            }
        }
    }
}

inline void spread(const Changes& changes, int level) {
    simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) { spread_by<Level::BYTES>(changes); });
}

}  // namespace mmcrf
