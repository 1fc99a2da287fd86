// From buckets to entries of the block. Buckets hit the block all over, so their additions wait in
// lists, one for each stripe of rows, and reach a stripe together while it is in cache.
#pragma once

#include <mutex>

#include "hamming/sort/buckets.h"

namespace sorting {

struct Stripes {
    static constexpr size_t CELLS = 1 << 13;

    uint64_t* block;
    size_t columns;
    int row_bits = 0;
    std::vector<std::mutex> locks;

    Stripes(const Tile& tile, uint64_t* block) : block(block), columns(tile.columns()) {
        while (row_bits < 12 && columns << (row_bits + 1) <= CELLS) row_bits++;
        locks = std::vector<std::mutex>((tile.rows >> row_bits) + 1);
    }
};

// How a bucket's records and shifts make it cheapest to add.
struct BucketSurvey {
    size_t records = 0;
    size_t edges = 0;  // Places that lack some shift of the shape, being near an end of their run.

    BucketSurvey(const Shape& shape, Bucket bucket) {
        uint32_t previous = UINT32_MAX;
        for (const Place place : bucket) {
            records += place.record() != previous;
            edges += (~place.shifts() & shape.shifts) != 0;
            previous = place.record();
        }
    }

    // Taking all shifts at once leaves each edge to be compared with every place. The limit on
    // the size keeps a count times 64 shifts within 32 bits.
    bool takes_shifts_at_once(Bucket bucket) const {
        return bucket.size < 1 << 26 && 4 * edges * bucket.size <= records * (records + 64);
    }
};

// One thread's pending additions.
class PairSums {
  public:
    PairSums(const Tile& tile, Stripes& stripes, size_t buffer_bytes)
        : tile(tile), stripes(stripes), buffer_bytes(buffer_bytes), lists(stripes.locks.size()) {}

    bool wants(Place first, Place second) const {
        return tile.has_entry(first.record(), second.record());
    }

    void add_pair(uint32_t row, uint32_t record, uint64_t amount) {
        uint64_t* entry = stripes.block + row * stripes.columns + (record - tile.first_column);
        append(lists[row >> stripes.row_bits].pairs, entry, amount);
        if ((pending_bytes += sizeof(Pair)) > buffer_bytes) flush();
    }

    void add_bucket(const Shape& shape, Bucket bucket) {
        const bool one_shift = !(shape.shifts & (shape.shifts - 1));
        if (one_shift || BucketSurvey(shape, bucket).takes_shifts_at_once(bucket))
            return add_shifts(shape.shifts, shape.weight, bucket);
        for (uint64_t rest = shape.shifts; rest; rest &= rest - 1)
            add_shifts(rest & -rest, shape.weight, bucket);
    }

    void flush() {
        for (size_t stripe = 0; stripe < lists.size(); stripe++) {
            List& list = lists[stripe];
            if (list.pairs.empty() && list.products.empty()) continue;
            const std::lock_guard<std::mutex> lock(stripes.locks[stripe]);
            apply(list.products, stripes.block + (stripe << stripes.row_bits) * stripes.columns);
            apply(list.pairs);
            list.products.clear();
            list.pairs.clear();
        }
        members.clear();
        pending_bytes = 0;
    }

  private:
    // A record of a bucket, and its windows there summed over the shifts.
    struct Member {
        uint32_t column, windows;
    };
    struct Pair {
        uint64_t* entry;
        uint64_t amount;
        Pair(uint64_t* entry, uint64_t amount) : entry(entry), amount(amount) {}
    };
    // A row gains `factor` times each of some members.
    struct Product {
        uint32_t first, count : 20, row_in_stripe : 12;
        uint64_t factor;
        Product(uint32_t first, uint32_t count, uint32_t row, uint64_t factor)
            : first(first), count(count), row_in_stripe(row), factor(factor) {}
    };
    struct List {
        std::vector<Pair> pairs;
        std::vector<Product> products;
    };
    struct Tally {
        uint32_t record, windows, inner_places;
    };

    // There are too many lists for the hardware to see that each is written in order.
    template <class Item, class... Fields>
    static void append(std::vector<Item>& list, Fields... fields) {
        const auto address = reinterpret_cast<uintptr_t>(&list.emplace_back(fields...));
        __builtin_prefetch(reinterpret_cast<const void*>(address + 64), 1);
    }

    void add_shifts(uint64_t shifts, uint64_t weight, Bucket bucket) {
        const uint32_t shift_count = count_bits(shifts);
        const size_t room = std::min<size_t>(bucket.size, tile.records) + 1;
        if (tallies.size() < room) tallies.resize(room);
        // Slot 0 is a record that matches none, so that the loop needs no first case.
        Tally* last = tallies.data();
        uint32_t record = UINT32_MAX, windows = 0, inner_places = 0;
        for (const Place* place = bucket.begin(); place != bucket.end(); place++) {
            const uint64_t own = place->shifts() & shifts;
            if (!own) continue;
            const uint32_t same = -uint32_t(place->record() == record);
            record = place->record();
            last += ~same & 1;
            windows &= same;
            inner_places &= same;
            if (__builtin_expect(own == shifts, 1)) {
                windows += shift_count;
                inner_places++;
            } else {
                windows += count_bits(own);
                add_edge(own, weight, {place, size_t(bucket.end() - place)});
            }
            *last = {record, windows, inner_places};
        }
        add_products(tallies.data() + 1, last + 1, weight);
    }

    // The pairs of the first place, as a row, with those after it.
    void add_edge(uint64_t shifts, uint64_t weight, Bucket rest) {
        const Place edge = rest.places[0];
        for (const Place other : rest)
            if (wants(edge, other))
                add_pair(edge.record(), other.record(), weight * count_bits(shifts & other.shifts()));
    }

    void add_products(const Tally* tally, const Tally* end, uint64_t weight) {
        if (end - tally < 2) return;
        const Tally* column = tally + 1;
        while (column != end && column->record < tile.first_column) column++;
        size_t first = members.size();
        members.resize(first + (end - column));
        for (size_t i = first; i < members.size(); i++, column++)
            members[i] = {column->record - tile.first_column, column->windows};
        pending_bytes += (members.size() - first) * sizeof(Member);
        const int row_bits = stripes.row_bits;
        const size_t step = tile.square(), stop = members.size();
        for (; first < stop && tally->record < tile.rows; tally++, first += step) {
            const uint32_t stripe = tally->record >> row_bits;
            append(lists[stripe].products, first, stop - first,
                   tally->record - (stripe << row_bits), weight * tally->inner_places);
            pending_bytes += sizeof(Product);
        }
        if (pending_bytes > buffer_bytes) flush();
    }

    void apply(const std::vector<Product>& products, uint64_t* stripe) const {
        constexpr size_t AHEAD = 8;
        const size_t columns = stripes.columns, count = products.size();
        for (size_t i = 0; i < count; i++) {
            if (i + AHEAD < count) __builtin_prefetch(&members[products[i + AHEAD].first]);
            const Product product = products[i];
            uint64_t* row = stripe + product.row_in_stripe * columns;
            const Member* member = &members[product.first];
            for (const Member* end = member + product.count; member != end; member++)
                row[member->column] += product.factor * member->windows;
        }
    }

    void apply(const std::vector<Pair>& pairs) const {
        for (const Pair pair : pairs) *pair.entry += pair.amount;
    }

    const Tile& tile;
    Stripes& stripes;
    const size_t buffer_bytes;
    size_t pending_bytes = 0;
    std::vector<List> lists;
    std::vector<Member> members;
    std::vector<Tally> tallies;
};

}  // namespace sorting
