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

// The positions of a run at which a shape can start under one of these shifts, of which there are some.
struct Reach {
    const uint32_t last_window, first, last;

    Reach(const Tile& tile, const Run& run, uint64_t shifts)
        : last_window(run.length - tile.window), first(__builtin_ctzll(shifts)),
          last(last_window + 63 - __builtin_clzll(shifts)) {}
};

template <class Use>
inline void each_place(const Tile& tile, const Run run, uint64_t shifts, Use use) {
    const Reach reach(tile, run, shifts);
    const uint32_t last_shift = tile.window - 1;
    for (uint32_t at = reach.first; at <= reach.last; at++)
        use(Place::of(run.start + at, run.record, at - std::min(at, reach.last_window),
                      std::min(at, last_shift)));
}

inline void append_places(const Tile& tile, const Run& run, uint64_t shifts,
                          std::vector<Place>& places) {
    if (!shifts) return;
    const Reach reach(tile, run, shifts);
    const size_t before = places.size();
    places.resize(before + reach.last - reach.first + 1);
    Place* next = places.data() + before;
    each_place(tile, run, shifts, [&](Place place) { *next++ = place; });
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
        uint32_t* __restrict counter = counters.data();
        uint32_t* __restrict key = keys.data();
        uint32_t* __restrict met = seen.data();
        uint32_t* __restrict bounds = parts.bounds.data();
        Place* __restrict sorted = parts.places.data();

        size_t distinct = 0, count = 0;
        const auto gather = [&](const auto* __restrict symbols) {
            for (size_t i = 0; i < size; i++) key[i] = symbols[bucket.places[i].position];
        };
        if (tile.bytes.empty())
            gather(tile.symbols.data() + offset);
        else
            gather(tile.bytes.data() + offset);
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

// The places of a whole tile, by their first symbol. They are made where they belong, since a list
// of them all to split would leave the caches.
inline Partition first_partition(const Tile& tile, const ShapeTree& tree) {
    Partition parts{{}, {0}};
    if (!tree.shifts) return parts;
    const uint32_t* symbols = tile.symbols.data();
    std::vector<size_t> next(tile.radix);
    for (const Run& run : tile.runs)
        each_place(tile, run, tree.shifts, [&](Place place) { next[symbols[place.position]]++; });
    size_t kept = 0;
    for (const size_t members : next) kept += members > 1 ? members : 0;
    for (size_t& slot : next) {
        const size_t members = slot;
        // As in a split, lone places land in a spare slot.
        slot = members > 1 ? parts.bounds.back() : kept;
        if (members > 1) parts.bounds.push_back(slot + members), parts.count++;
    }
    parts.places.resize(kept + 1);
    Place* sorted = parts.places.data();
    for (const Run& run : tile.runs)
        each_place(tile, run, tree.shifts, [&](Place place) { sorted[next[symbols[place.position]]++] = place; });
    return parts;
}

}  // namespace sorting
