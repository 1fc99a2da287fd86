// Tables for masks under which a record seldom repeats a key, so that one bit a lane will do.
//
// A record's counts are c = b + r: a bit for each key that it has, and its repeats. Then
//     c(row) · c(column) = c(row) · b(column) + b(row) · r(column) + r(row) · r(column).
// The first two look up lists of keys in a table of bits. The last is a small sparse product.
#pragma once

#include <atomic>
#include <mutex>
#include <numeric>

#include "hamming/sort/bit_rows.h"
#include "hamming/sort/keys.h"
#include "hamming/sort/lines.h"

namespace sorting {

// Marks the keys of the records `first` to `stop` in a table, each record in its lane.
inline void fill_bits(uint8_t* table, const Projector& projector, const Projection& listed,
                      size_t first, size_t stop) {
    for (size_t lane = 0; lane < stop - first; lane++) {
        const uint16_t* key = listed.keys.data() + listed.offsets[first + lane];
        uint8_t* cells = table + lane % bit_rows::LINE;
        const uint8_t bit = 1 << lane / bit_rows::LINE;
        for (const uint16_t* end = key + projector.windows[first + lane]; key != end; key++)
            cells[*key * bit_rows::LINE] |= bit;
    }
}

// The repeats under one mask, arranged for r(row) · r(column).
class RepeatPairs {
  public:
    RepeatPairs() = default;

    // `repeats` is counted.
    RepeatPairs(const Tile& tile, uint32_t space, const Projection& repeats)
        : offsets(repeats.offsets.begin(), repeats.offsets.begin() + tile.rows + 1),
          members(repeats.keys.size() - repeats.offsets[tile.first_column]),
          partners(offsets.back()) {
        std::vector<uint32_t> stops(space);
        for (size_t at = repeats.offsets[tile.first_column]; at < repeats.keys.size(); at++)
            stops[repeats.keys[at]]++;
        std::partial_sum(stops.begin(), stops.end(), stops.begin());
        // Filled from the last record back, a key's members so far are the later columns.
        std::vector<uint32_t> firsts = stops;
        for (uint32_t record = tile.records; record--;)
            for (size_t at = repeats.offsets[record]; at < repeats.offsets[record + 1]; at++) {
                const uint32_t key = repeats.keys[at], count = repeats.counts[at];
                if (record < tile.rows) partners[at] = {firsts[key], stops[key], count};
                if (record >= tile.first_column)
                    members[--firsts[key]] = {record - tile.first_column, count};
            }
    }

    void add(size_t row, uint64_t weight, uint64_t* entries) const {
        for (size_t at = offsets[row]; at < offsets[row + 1]; at++) {
            const auto [first, stop, count] = partners[at];
            for (size_t i = first; i < stop; i++)
                entries[members[i].column] += weight * count * members[i].count;
        }
    }

  private:
    struct Member {
        uint32_t column, count;
    };
    // The members that share a key which a row repeats `count` times.
    struct Partners {
        uint32_t first, stop, count;
    };

    std::vector<uint32_t> offsets;
    std::vector<Member> members;
    std::vector<Partners> partners;
};

// For each of some records, its sums with the lanes of one table after another.
class SlicedSums {
  public:
    size_t first = 0, records = 0, digits = 0;

    explicit SlicedSums(const bit_rows::Routines& routines) : routines(routines) {}

    void start(size_t first_record, size_t stop, uint64_t largest_sum) {
        first = first_record, records = stop - first_record;
        for (digits = 2; digits < 8 && largest_sum >> 8 * digits;) digits++;
        bytes = memory.of<uint8_t>(digits * records * bit_rows::DIGIT);
    }

    void add(const uint8_t* table, const Projection& keys) {
        routines.add_lines(table, keys.lists(first, records), bytes);
    }

    // Calls `use(record, a byte for each lane)` unless those are all zero, as most high
    // digits are. Leaves zeros.
    template <class Use>
    void drain(size_t digit, size_t start, size_t stop, Use use) {
        for (size_t record = start; record < stop; record++) {
            uint8_t* lanes = bytes + (digit * records + record) * bit_rows::DIGIT;
            if (!routines.unslice(lanes)) continue;
            use(record, lanes);
            std::fill_n(lanes, bit_rows::DIGIT, 0);
        }
    }

  private:
    const bit_rows::Routines& routines;
    Lines memory;
    uint8_t* bytes = nullptr;
};

// Adds weight × (pairs of windows that agree on the mask) to a block, modulo 2^64, for some masks
// of one length. Any number of threads call `project` together, and after that `multiply`.
class BitTables {
  public:
    BitTables(const Tile& tile, const uint64_t* masks, size_t count, uint64_t weight, int level,
              uint64_t* block)
        : tile(tile), masks(masks, masks + count), weight(weight),
          routines{level}, block(block), projector(tile, count_bits(masks[0])),
          keys(count), repeats(count), repeat_pairs(count), locks(tile.rows / STRIPE + 1) {}

    void project() {
        for (size_t i; (i = next_mask++) < masks.size();) {
            keys[i] = projector.project(masks[i]);
            repeats[i] = projector.repeats(keys[i]);
            repeat_pairs[i] = RepeatPairs(tile, projector.space, projector.count(repeats[i]));
        }
    }

    void multiply(size_t threads) {
        Worker worker{{}, {}, SlicedSums(routines), SlicedSums(routines)};
        const size_t across = (tile.columns() + LANES - 1) / LANES;
        const size_t down = tile.square() ? 0 : (tile.rows + LANES - 1) / LANES;
        // Each band of records fills its own tables, so there are only as many as the threads need.
        const size_t bands = 1 + 2 * (threads - 1) / across;
        // In a square tile the last panels have the most rows, so they go first.
        for (size_t task; (task = next_panel++) < (across + down) * bands;) {
            const size_t panel = task / bands;
            add_panel(worker,
                      panel < across ? tile.first_column + (across - 1 - panel) * LANES
                                     : (panel - across) * LANES,
                      task % bands, bands);
        }
        for (size_t stripe; (stripe = next_stripe++) < locks.size();) {
            const std::lock_guard<std::mutex> lock(locks[stripe]);
            const size_t stop = std::min<size_t>(tile.rows, (stripe + 1) * STRIPE);
            for (size_t row = stripe * STRIPE; row < stop; row++)
                for (const RepeatPairs& pairs : repeat_pairs)
                    pairs.add(row, weight, block + row * tile.columns());
        }
    }

  private:
    static constexpr size_t LANES = bit_rows::LANES, LINE = bit_rows::LINE;
    // The rows of the block that one lock guards.
    static constexpr size_t STRIPE = 16;

    // One thread's memory, which is all zeros between uses.
    struct Worker {
        Lines table, turned;
        SlicedSums of_rows, of_columns;
    };

    // A panel is up to LANES records. As columns they meet the keys of the rows, and as rows the
    // repeats of the columns. In a square tile they are both.
    void add_panel(Worker& worker, size_t first, size_t band, size_t bands) {
        const bool are_rows = first < tile.rows, are_columns = first >= tile.first_column;
        const size_t stop = std::min<size_t>(first + LANES, are_rows ? tile.rows : tile.records);
        const uint64_t largest_sum =
            masks.size() * *std::max_element(projector.windows.begin(), projector.windows.end());
        const auto start = [&](SlicedSums& sums, size_t from, size_t to) {
            const size_t count = to - from;
            sums.start(from + count * band / bands, from + count * (band + 1) / bands, largest_sum);
        };
        start(worker.of_rows, 0, are_columns ? std::min<size_t>(stop, tile.rows) : 0);
        start(worker.of_columns,
              are_rows ? std::max<size_t>(first, tile.first_column) : tile.records, tile.records);

        const size_t size = (projector.space + 1) * LINE;
        uint8_t* table = worker.table.of<uint8_t>(size);
        for (size_t i = 0; i < masks.size(); i++) {
            fill_bits(table, projector, keys[i], first, stop);
            worker.of_rows.add(table, keys[i]);
            worker.of_columns.add(table, repeats[i]);
            std::fill_n(table, size, 0);
        }
        drain(worker.of_rows, first, stop);
        drain_turned(worker.of_columns, first, stop, worker.turned);
    }

    // The lanes are the columns `first` to `stop`.
    void drain(SlicedSums& sums, size_t first, size_t stop) {
        for (size_t record = 0; record < sums.records; record++)
            for (size_t digit = 0; digit < sums.digits; digit++)
                sums.drain(digit, record, record + 1, [&](size_t, const uint8_t* lanes) {
                    add_to_row(sums.first + record, first, lanes, stop - first, digit);
                });
    }

    // The lanes are the rows `first` to `stop`.
    void drain_turned(SlicedSums& sums, size_t first, size_t stop, Lines& memory) {
        // Rows a power of two apart would evict each other.
        constexpr size_t STRIDE = LANES + LINE;
        uint8_t* turned = memory.of<uint8_t>(LANES * STRIDE);
        for (size_t digit = 0; digit < sums.digits; digit++)
            for (size_t left = 0; left < sums.records; left += LANES) {
                size_t width = 0;
                const size_t right = std::min(sums.records, left + LANES);
                sums.drain(digit, left, right, [&](size_t record, const uint8_t* lanes) {
                    uint8_t* column = turned + (record - left);
                    for (size_t lane = 0; lane < LANES; lane++) column[lane * STRIDE] = lanes[lane];
                    width = record - left + 1;
                });
                for (size_t row = first; width && row < stop; row++) {
                    uint8_t* bytes = turned + (row - first) * STRIDE;
                    add_to_row(row, sums.first + left, bytes, width, digit);
                    std::fill_n(bytes, width, 0);
                }
            }
    }

    void add_to_row(size_t row, size_t record, const uint8_t* bytes, size_t count, size_t digit) {
        uint64_t* entries = block + row * tile.columns() + (record - tile.first_column);
        // Rows lie too far apart for the hardware to fetch ahead.
        if (!digit && row + 1 < tile.rows)
            for (size_t i = 0; i < count; i += 8) __builtin_prefetch(entries + tile.columns() + i, 1);
        const std::lock_guard<std::mutex> lock(locks[row / STRIPE]);
        routines.add_weighted(bytes, count, weight << 8 * digit, entries);
    }

    const Tile& tile;
    const std::vector<uint64_t> masks;
    const uint64_t weight;
    const bit_rows::Routines routines;
    uint64_t* const block;
    const Projector projector;
    std::vector<Projection> keys, repeats;
    std::vector<RepeatPairs> repeat_pairs;
    std::vector<std::mutex> locks;
    std::atomic<size_t> next_mask{0}, next_panel{0}, next_stripe{0};
};

}  // namespace sorting
