// A short projection, read as a number in the alphabet's base, is its own key.
#pragma once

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

    count_rows::KeyLists lists(size_t first, size_t records) const {
        return {keys.data(), counted ? counts.data() : nullptr, offsets.data() + first, records};
    }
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
        const std::vector<uint16_t> everywhere = keys_everywhere(mask);
        uint16_t* next = nullptr;
        for (size_t i = 0; i < tile.runs.size(); i++) {
            const Run& run = tile.runs[i];
            if (!i || run.record != tile.runs[i - 1].record)
                next = made.keys.data() + made.offsets[run.record];
            next = std::copy_n(everywhere.data() + run.start, tile.windows(run), next);
        }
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
        Projection made;
        made.counted = true;
        made.offsets.assign(1, 0);
        std::vector<uint32_t> counters(space + 1);
        std::vector<uint16_t> distinct(space + 1);
        // Padding looks as if it had been seen.
        counters[space] = 1;
        for (size_t record = 0; record < tile.records; record++) {
            size_t found = 0;
            for (size_t at = listed.offsets[record]; at < listed.offsets[record + 1]; at++) {
                distinct[found] = listed.keys[at];
                found += counters[listed.keys[at]]++ == 0;
            }
            for (size_t i = 0; i < found; i++) {
                made.keys.push_back(distinct[i]);
                made.counts.push_back(counters[distinct[i]]);
                counters[distinct[i]] = 0;
            }
            made.offsets.push_back(made.keys.size());
        }
        return made;
    }

    // Adds weight × (pairs of each record's windows that have one key).
    void add_self_sums(const Projection& listed, uint64_t weight, uint64_t* totals) const {
        std::vector<uint32_t> counters(space);
        for (size_t record = 0; record < tile.records; record++) {
            const uint16_t* key = listed.keys.data() + listed.offsets[record];
            uint64_t earlier = 0;
            for (size_t i = 0; i < windows[record]; i++) earlier += counters[key[i]]++;
            for (size_t i = 0; i < windows[record]; i++) counters[key[i]] = 0;
            totals[record] += weight * (2 * earlier + windows[record]);
        }
    }

  private:
    static size_t padded(size_t count) { return count + -count % count_rows::UNROLL; }

    std::vector<uint16_t> keys_everywhere(uint64_t mask) const {
        constexpr size_t CHUNK = 4096;
        const uint32_t radix = uint16_t(tile.radix);
        std::vector<uint16_t> keys(symbols.size() - tile.window);
        for (size_t start = 0; start < keys.size(); start += CHUNK) {
            const size_t size = std::min(CHUNK, keys.size() - start);
            uint16_t* __restrict key = keys.data() + start;
            for (uint64_t rest = mask; rest; rest &= rest - 1) {
                const uint16_t* __restrict symbol = symbols.data() + start + __builtin_ctzll(rest);
                for (size_t i = 0; i < size; i++) key[i] = key[i] * radix + symbol[i];
            }
        }
        return keys;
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
    const Projection made = projector.count(projector.project(mask));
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
        projector.add_self_sums(projector.project(masks[i]), weight, totals);
}

}  // namespace sorting
