// Counting sort of the places of a tile by one symbol at a time.
#pragma once

#include "hamming/sort/shapes.h"
#include "hamming/sort/tile.h"

namespace sorting {

// Where a shape may start. A window starts `shift` symbols earlier for each shift in a range.
struct Place {
    uint32_t position;
    uint32_t packed;

    static Place of(uint32_t position, uint32_t record, uint32_t lowest, uint32_t highest) {
        return {position, record << 12 | lowest << 6 | (63 - highest)};
    }
    uint32_t record() const { return packed >> 12; }
    uint64_t shifts() const {
        return ~uint64_t(0) << (packed >> 6 & 63) & ~uint64_t(0) >> (packed & 63);
    }
};

// Places that agree on a shape, in the order of the tile.
struct Bucket {
    const Place* places;
    size_t size;

    const Place* begin() const { return places; }
    const Place* end() const { return places + size; }
    bool has_entry(const Tile& tile) const {
        return tile.has_entry(places[0].record(), places[size - 1].record());
    }
};

// Up to this size, comparing all pairs of a bucket is cheaper than sorting it further.
constexpr size_t SMALL_BUCKET = 4;

inline void append_places(const Tile& tile, const Run& run, uint64_t shifts,
                          std::vector<Place>& places) {
    if (!shifts) return;
    const uint32_t last_window = run.length - tile.window;
    const uint32_t first = __builtin_ctzll(shifts), last = last_window + 63 - __builtin_clzll(shifts);
    places.resize(places.size() + last - first + 1);
    Place* place = places.data() + places.size() - (last - first + 1);
    for (uint32_t at = first; at <= last; at++)
        *place++ = Place::of(run.start + at, run.record, at - std::min(at, last_window),
                             std::min(at, tile.window - 1));
}

// Calls `visit(record, places, number of windows)` for each record that has a window.
template <class Visit>
void each_record(const Tile& tile, const ShapeTree& tree, Visit visit) {
    std::vector<Place> places;
    for (auto run = tile.runs.begin(); run != tile.runs.end();) {
        const uint32_t record = run->record;
        uint64_t windows = 0;
        places.clear();
        for (; run != tile.runs.end() && run->record == record; run++) {
            append_places(tile, *run, tree.shifts, places);
            windows += tile.windows(*run);
        }
        visit(record, Bucket{places.data(), places.size()}, windows);
    }
}

// The buckets of two or more places that one split leaves.
struct Partition {
    std::vector<Place> places;
    std::vector<uint32_t> bounds;
    size_t count = 0;

    Bucket operator[](size_t i) const {
        return {places.data() + bounds[i], size_t(bounds[i + 1] - bounds[i])};
    }
};

// A split touches only the counters of the symbols it meets, so the alphabet's size costs nothing.
class Splitter {
  public:
    explicit Splitter(const Tile& tile) : tile(tile), counters(tile.radix) {}

    void split(Bucket bucket, uint32_t offset, Partition& parts) {
        const size_t size = bucket.size, most = std::min(size, counters.size()) + 2;
        if (keys.size() < size) keys.resize(size);
        if (seen.size() < most) seen.resize(most);
        if (parts.places.size() <= size) parts.places.resize(size + 1);
        if (parts.bounds.size() < most) parts.bounds.resize(most);
        const uint32_t* __restrict symbols = tile.symbols.data() + offset;
        uint32_t* __restrict counter = counters.data();
        uint32_t* __restrict key = keys.data();
        uint32_t* __restrict met = seen.data();
        uint32_t* __restrict bounds = parts.bounds.data();
        Place* __restrict sorted = parts.places.data();

        size_t distinct = 0, count = 0;
        for (size_t i = 0; i < size; i++) key[i] = symbols[bucket.places[i].position];
        if (counters.size() <= size) {
            for (size_t i = 0; i < size; i++) counter[key[i]]++;
            for (; distinct < counters.size(); distinct++) met[distinct] = distinct;
        } else {
            for (size_t i = 0; i < size; i++) {
                met[distinct] = key[i];
                distinct += counter[key[i]]++ == 0;
            }
        }
        // Lone places all land in the spare slot at the end. No branch: it would be a coin toss.
        uint32_t filled = 0;
        for (size_t i = 0; i < distinct; i++) {
            const uint32_t members = counter[met[i]], kept = -uint32_t(members > 1);
            counter[met[i]] = (filled & kept) | (uint32_t(size) & ~kept);
            filled += members & kept;
            bounds[count + 1] = filled;
            count += kept & 1;
        }
        if (count)
            for (size_t i = 0; i < size; i++) sorted[counter[key[i]]++] = bucket.places[i];
        for (size_t i = 0; i < distinct; i++) counter[met[i]] = 0;
        parts.count = count;
    }

  private:
    const Tile& tile;
    std::vector<uint32_t> counters, keys, seen;
};

// The places of a whole tile, by their first symbol.
inline Partition first_partition(const Tile& tile, const ShapeTree& tree) {
    std::vector<Place> places;
    places.reserve(tile.symbols.size());
    for (const Run& run : tile.runs) append_places(tile, run, tree.shifts, places);
    Partition parts;
    Splitter(tile).split({places.data(), places.size()}, 0, parts);
    return parts;
}

}  // namespace sorting
