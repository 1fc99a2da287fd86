// A short projection, read as a number in the alphabet's base, is its own key.
#pragma once

#include <numeric>
#include <utility>

#include "hamming/sort/count_rows.h"
#include "hamming/sort/shapes.h"
#include "hamming/sort/tile.h"

namespace sorting {

// Every record's keys under one mask. They are below `space`, which is the key of padding.
struct Projection {
    std::vector<uint16_t> keys;
    std::vector<uint32_t> counts;
    std::vector<size_t> offsets;
    bool counted = false;

    // To be filled by `append`, record after record, and then finished.
    static Projection of_counts(size_t records) { return {{}, {}, std::vector<size_t>(records + 1), true}; }
    void append(size_t record, uint16_t key, uint32_t count) {
        keys.push_back(key), counts.push_back(count), offsets[record + 1]++;
    }
    void finish() { std::partial_sum(offsets.begin(), offsets.end(), offsets.begin()); }

    count_rows::KeyLists lists(size_t first, size_t records) const {
        return {keys.data(), counted ? counts.data() : nullptr, offsets.data() + first, records};
    }
};

// Counts the keys of one record at a time, without the padding.
class KeyCounter {
  public:
    explicit KeyCounter(uint32_t space) : space(space), counters(space + 1), distinct(space + 2) {}

    // Some of a record's keys, of which it has `total`.
    void add(const uint16_t* keys, size_t size, size_t total) {
        uint32_t* __restrict counter = counters.data();
        uint16_t* __restrict listed = distinct.data();
        size_t count = found;
        // A long record's keys are sooner found afterwards, by a look at every counter.
        if ((unlisted = total > space))
            for (size_t i = 0; i < size; i++) counter[keys[i]]++;
        else
            for (size_t i = 0; i < size; i++) listed[count] = keys[i], count += counter[keys[i]]++ == 0;
        found = count;
    }

    template <class Use>
    void drain(Use use) {
        for (uint32_t key = 0; unlisted && key <= space; key++)
            distinct[found] = key, found += counters[key] != 0;
        for (size_t i = 0; i < found; i++) {
            const uint32_t count = std::exchange(counters[distinct[i]], 0);
            if (distinct[i] != space) use(distinct[i], count);
        }
        found = 0;
    }

  private:
    const uint32_t space;
    std::vector<uint32_t> counters;
    std::vector<uint16_t> distinct;
    size_t found = 0;
    bool unlisted = false;
};

// Makes the projections of a tile onto masks of one length.
class Projector {
  public:
    uint32_t space = 1;
    std::vector<size_t> windows;

    Projector(const Tile& tile, int length)
        : windows(tile.records), tile(tile), symbols(tile.symbols.begin(), tile.symbols.end()) {
        for (int i = 0; i < length; i++) {
            if (uint64_t(space) * tile.radix > UINT16_MAX)
                throw std::overflow_error("too many keys for a table");
            space *= tile.radix;
        }
        for (const Run& run : tile.runs) windows[run.record] += tile.windows(run);
    }

    Projection project(uint64_t mask) const {
        Projection made;
        made.offsets.resize(tile.records + 1);
        for (size_t record = 0; record < tile.records; record++)
            made.offsets[record + 1] = made.offsets[record] + padded(windows[record]);
        made.keys.assign(made.offsets.back(), space);
        each_stretch(mask, [&](uint32_t record, size_t done, const uint16_t* keys, size_t size) {
            std::copy_n(keys, size, made.keys.data() + made.offsets[record] + done);
        });
        return made;
    }

    // Each record's keys, less one of each.
    Projection repeats(const Projection& listed) const {
        Projection made;
        made.offsets.reserve(tile.records + 1);
        made.offsets.push_back(0);
        std::vector<uint32_t> last_records(space, UINT32_MAX);
        for (uint32_t record = 0; record < tile.records; record++) {
            const uint16_t* key = listed.keys.data() + listed.offsets[record];
            // Repeats are marked first and listed later: a branch on each would be mispredicted.
            for (size_t left = windows[record], size; left; left -= size, key += size) {
                size = std::min<size_t>(left, 64);
                uint64_t marks = 0;
                for (size_t i = size; i--;) {
                    uint32_t& last = last_records[key[i]];
                    marks += marks + (last == record);
                    last = record;
                }
                for (; marks; marks &= marks - 1) made.keys.push_back(key[__builtin_ctzll(marks)]);
            }
            made.keys.resize(padded(made.keys.size()), space);
            made.offsets.push_back(made.keys.size());
        }
        return made;
    }

    // Each key once in a record, with its count.
    Projection count(const Projection& listed) const {
        Projection made = Projection::of_counts(tile.records);
        KeyCounter counter(space);
        for (size_t record = 0; record < tile.records; record++) {
            const size_t first = listed.offsets[record], size = listed.offsets[record + 1] - first;
            counter.add(listed.keys.data() + first, size, size);
            counter.drain([&](uint16_t key, uint32_t count) { made.append(record, key, count); });
        }
        made.finish();
        return made;
    }

    // The same as counting the mask's projection, which is never held.
    Projection count(uint64_t mask) const {
        Projection made = Projection::of_counts(tile.records);
        each_count(mask, [&](size_t record, uint16_t key, uint32_t count) { made.append(record, key, count); });
        made.finish();
        return made;
    }

    // Adds weight × (pairs of each record's windows that have one key).
    void add_self_sums(uint64_t mask, uint64_t weight, uint64_t* totals) const {
        each_count(mask, [&](size_t record, uint16_t, uint64_t count) {
            totals[record] += weight * count * count;
        });
    }

  private:
    static size_t padded(size_t count) { return count + -count % count_rows::UNROLL; }

    // Calls `use(record, its windows so far, keys, their number)` along each run. The keys are made
    // a chunk at a time, across the ends of runs, so that short records fill the vectors too.
    template <class Use>
    void each_stretch(uint64_t mask, Use use) const {
        constexpr size_t CHUNK = 4096;
        const uint32_t radix = uint16_t(tile.radix);
        uint16_t keys[CHUNK];
        size_t first = 0, stop = 0, done = 0;
        for (size_t i = 0; i < tile.runs.size(); i++) {
            const Run& run = tile.runs[i];
            if (i && run.record != tile.runs[i - 1].record) done = 0;
            for (size_t at = run.start, end = at + tile.windows(run); at < end;) {
                if (at >= stop) {
                    first = at, stop = std::min(at + CHUNK, symbols.size() - tile.window);
                    std::fill_n(keys, stop - first, 0);
                    for (uint64_t rest = mask; rest; rest &= rest - 1) {
                        const uint16_t* symbol = symbols.data() + first + __builtin_ctzll(rest);
                        for (size_t k = 0; k < stop - first; k++) keys[k] = keys[k] * radix + symbol[k];
                    }
                }
                const size_t size = std::min(end, stop) - at;
                use(run.record, done, keys + (at - first), size);
                at += size, done += size;
            }
        }
    }

    // Calls `use(record, key, count)` for each key that a record has.
    template <class Use>
    void each_count(uint64_t mask, Use use) const {
        KeyCounter counter(space);
        each_stretch(mask, [&](uint32_t record, size_t done, const uint16_t* keys, size_t size) {
            counter.add(keys, size, windows[record]);
            if (done + size == windows[record])
                counter.drain([&](uint16_t key, uint32_t count) { use(record, key, count); });
        });
    }

    const Tile& tile;
    std::vector<uint16_t> symbols;
};

// What the keys of one mask are like: how many differ within their record, summed over the
// records; how many records repeat one too often for byte lanes; and how often two records repeat
// the same one.
struct KeySurvey {
    size_t distinct = 0, crowded_records = 0, shared_repeats = 0;
};

inline KeySurvey survey_keys(const Tile& tile, uint64_t mask) {
    const Projector projector(tile, count_bits(mask));
    const Projection made = projector.count(mask);
    KeySurvey survey{made.keys.size(), 0, 0};
    std::vector<uint32_t> repeaters(projector.space);
    for (size_t at = 0; at < made.keys.size(); at++)
        if (made.counts[at] > 1) survey.shared_repeats += repeaters[made.keys[at]]++;
    for (size_t record = 0; record < tile.records; record++)
        survey.crowded_records += std::any_of(
            made.counts.begin() + made.offsets[record], made.counts.begin() + made.offsets[record + 1],
            [](uint32_t count) { return count > count_rows::MAX_BYTE_COUNT; });
    return survey;
}

inline void add_key_self_sums(const Tile& tile, const uint64_t* masks, size_t count,
                              uint64_t weight, uint64_t* totals) {
    const Projector projector(tile, count_bits(masks[0]));
    for (size_t i = 0; i < count; i++)
        projector.add_self_sums(masks[i], weight, totals);
}

}  // namespace sorting
