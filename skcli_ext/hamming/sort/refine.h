// Partition refinement down a tree of shapes. Each bucket is followed to the end before the next,
// so that all but the first two splits stay in cache.
#pragma once

#include <atomic>

#include "hamming/sort/buckets.h"
#include "hamming/sort/pair_sums.h"

namespace sorting {

// `Sums` says which pairs of records it wants, and takes whole buckets and single pairs.
template <class Sums>
class Refiner {
  public:
    Refiner(const Tile& tile, const ShapeTree& tree, Sums& sums)
        : tile(tile), tree(tree), sums(sums), splitter(tile), partitions(65) {}

    // The bucket agrees on the parent of `shape`.
    void refine(const Shape& shape, Bucket bucket) {
        Partition& parts = partitions[shape.length];
        splitter.split(bucket, shape.offset, parts);
        for (size_t i = 0; i < parts.count; i++) {
            const Bucket part = parts[i];
            if (!sums.wants(part.places[0], part.places[part.size - 1])) continue;
            if (part.size <= SMALL_BUCKET) {
                compare_pairs(shape, part);
                continue;
            }
            if (shape.shifts) sums.add_bucket(shape, part);
            for (size_t child = 0; child < shape.children; child++)
                refine(tree.children(shape)[child], part);
        }
    }

  private:
    void compare_pairs(const Shape& shape, Bucket bucket) {
        const uint32_t* symbols = tile.symbols.data();
        for (const Place* a = bucket.begin(); a != bucket.end() - 1; a++)
            for (const Place* b = a + 1; b != bucket.end(); b++) {
                if (!sums.wants(*a, *b)) continue;
                const uint64_t amount = shared_weight(
                    shape, symbols + a->position, symbols + b->position, a->shifts() & b->shifts());
                if (amount) sums.add_pair(a->record(), b->record(), amount);
            }
    }

    // The weight of all masks, from this shape down, on which two places agree.
    uint64_t shared_weight(const Shape& shape, const uint32_t* a, const uint32_t* b,
                           uint64_t shifts) const {
        uint64_t total = shape.shifts ? shape.weight * count_bits(shape.shifts & shifts) : 0;
        const Shape* child = tree.children(shape);
        for (const Shape* end = child + shape.children; child != end; child++)
            if (a[child->offset] == b[child->offset]) total += shared_weight(*child, a, b, shifts);
        return total;
    }

    const Tile& tile;
    const ShapeTree& tree;
    Sums& sums;
    Splitter splitter;
    std::vector<Partition> partitions;
};

// Adds Σ weight × (pairs of windows that agree on the mask) to a block, modulo 2^64.
class BlockRefinement {
  public:
    BlockRefinement(const Tile& tile, const ShapeTree& tree, uint64_t* block)
        : tile(tile), tree(tree), stripes(tile, block), roots(first_partition(tile, tree)) {}

    // Any number of threads may call this together. It returns when no task is left.
    void work(size_t buffer_bytes) {
        PairSums sums(tile, stripes, buffer_bytes);
        Refiner<PairSums> refiner(tile, tree, sums);
        const Shape& root = tree.root();
        // A small alphabet has too few buckets to share out, so each makes a task for every child.
        const size_t steps = roots.count < 256 ? root.children + 1 : 1;
        for (size_t task; (task = next_task++) < roots.count * steps;) {
            const size_t number = task / steps;
            if (number + 2 < roots.count) fetch_symbols(roots[number + 2]);
            const Bucket bucket = roots[number];
            if (!bucket.has_entry(tile)) continue;
            for (size_t step = task % steps; step <= root.children; step += steps)
                if (step < root.children)
                    refiner.refine(tree.children(root)[step], bucket);
                else if (root.shifts)
                    sums.add_bucket(root, bucket);
        }
        sums.flush();
    }

  private:
    // A large alphabet has tiny buckets, each of which would wait for memory.
    void fetch_symbols(Bucket bucket) const {
        for (size_t i = 0; i < std::min<size_t>(bucket.size, 32); i++)
            __builtin_prefetch(&tile.symbols[bucket.places[i].position + 1]);
    }

    const Tile& tile;
    const ShapeTree& tree;
    Stripes stripes;
    const Partition roots;
    std::atomic<size_t> next_task{0};
};

// The sum over ordered pairs of different windows of one record.
struct SelfSum {
    uint64_t total = 0;

    bool wants(Place, Place) const { return true; }
    void add_pair(uint32_t, uint32_t, uint64_t amount) { total += 2 * amount; }
    void add_bucket(const Shape& shape, Bucket bucket) {
        for (uint64_t rest = shape.shifts; rest; rest &= rest - 1) {
            uint64_t count = 0;
            for (const Place place : bucket) count += (place.shifts() & rest & -rest) != 0;
            total += shape.weight * count * (count - 1);
        }
    }
};

// The same sum as a block's, for each record with itself.
inline void add_self_sums(const Tile& tile, const ShapeTree& tree, uint64_t* totals) {
    SelfSum sum;
    Refiner<SelfSum> refiner(tile, tree, sum);
    each_record(tile, tree, [&](uint32_t record, Bucket places, uint64_t windows) {
        sum.total = tree.total_weight * windows;
        refiner.refine(tree.root(), places);
        totals[record] += sum.total;
    });
}

}  // namespace sorting
