// How much work refinement would be, from one random path through the tree for each bucket
// (Knuth 1975). It counts and does not time, so every machine gets the same figures.
#pragma once

#include <cstring>

#include "hamming/sort/pair_sums.h"

namespace sorting {

// For the shapes of one length.
struct Work {
    double splits, sorted_places, compared_pairs, steps, pairs, listed_places, products, updates;
};

class Probe {
  public:
    // `work` has 65 zeroed items, one for each length.
    Probe(const Tile& tile, const ShapeTree& tree, Work* work)
        : tile(tile), tree(tree), work(work), splitter(tile), partitions(65) {}

    void across_records() {
        work[1].sorted_places = tile.symbols.size();
        visit(tree.root(), first_partition(tile, tree), 1);
    }

    void within_records() {
        own_pairs = true;
        each_record(tile, tree, [&](uint32_t, Bucket places, uint64_t) {
            work[1].sorted_places += places.size;
            splitter.split(places, 0, partitions[1]);
            visit(tree.root(), partitions[1], 1);
        });
    }

  private:
    void visit(const Shape& shape, const Partition& parts, double scale) {
        // Long shapes have countless small buckets, of which a share tells enough.
        const size_t stride = shape.length > 2 ? std::min<size_t>(4, 1 + parts.count / 4) : 1;
        for (size_t i = below(stride); i < parts.count; i += stride)
            if (own_pairs || parts[i].has_entry(tile)) visit(shape, parts[i], scale * stride);
    }

    void visit(const Shape& shape, Bucket bucket, double scale) {
        if (bucket.size <= SMALL_BUCKET && shape.length > 1) {
            const double pairs = scale * bucket.size * (bucket.size - 1) / 2;
            work[shape.length].compared_pairs += pairs;
            return compare(shape, bucket.places[0], bucket.places[bucket.size - 1], pairs, false);
        }
        if (shape.shifts && !own_pairs) list(shape, bucket, scale);
        if (!shape.children) return;
        Work& next = work[shape.length + 1];
        next.splits += scale * shape.children;
        next.sorted_places += scale * shape.children * bucket.size;
        const Shape* child = tree.children(shape);
        for (size_t ticket = below(shape.descendants); ticket > child->descendants; child++)
            ticket -= child->descendants + 1;
        splitter.split(bucket, child->offset, partitions[child->length]);
        visit(*child, partitions[child->length], scale * shape.descendants / (child->descendants + 1));
    }

    void list(const Shape& shape, Bucket bucket, double scale) {
        Work& here = work[shape.length];
        const BucketSurvey survey(shape, bucket);
        if (survey.takes_shifts_at_once(bucket))
            here.pairs += scale * survey.edges * bucket.size / 2;
        else
            scale *= count_bits(shape.shifts);
        here.listed_places += scale * bucket.size;
        here.products += scale * (survey.records - 1);
        here.updates += scale * survey.records * (survey.records - 1) / 2;
    }

    void compare(const Shape& shape, Place a, Place b, double scale, bool added) {
        if (shape.shifts && !added && !own_pairs) work[shape.length].pairs += scale;
        const Shape* agreeing[64];
        size_t count = 0;
        for (size_t i = 0; i < shape.children; i++) {
            const Shape* child = agreeing[count] = tree.children(shape) + i;
            count += tile.symbols[a.position + child->offset] ==
                     tile.symbols[b.position + child->offset];
        }
        if (!count) return;
        work[shape.length + 1].steps += scale * count;
        compare(*agreeing[below(count)], a, b, scale * count, added || shape.shifts);
    }

    size_t below(size_t bound) {
        state = state * 6364136223846793005 + 1442695040888963407;
        return (state >> 32) * bound >> 32;
    }

    const Tile& tile;
    const ShapeTree& tree;
    Work* work;
    Splitter splitter;
    std::vector<Partition> partitions;
    bool own_pairs = false;
    uint64_t state = 1;
};

inline void probe(const Tile& tile, const ShapeTree& tree, bool within_records, double* work) {
    Work counts[65] = {};
    Probe paths(tile, tree, counts);
    within_records ? paths.within_records() : paths.across_records();
    std::memcpy(work, counts, sizeof counts);
}

}  // namespace sorting
