// Position sets as a tree. A mask has bit p set if position p is compared. Its shape is the mask
// shifted down to bit 0: masks of one shape compare the same symbols, but for the ends of a run.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace sorting {

// The baseline x86-64 instruction set has no population count, and the library call is slow.
inline uint64_t count_bits(uint64_t bits) {
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    return ((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
}

// A shape is its parent's positions and one more, `offset`, beyond them.
struct Shape {
    uint64_t shifts = 0;  // Bit s: the shape shifted by s is one of the masks.
    uint64_t weight = 0;  // Of each such mask, modulo 2^64.
    uint32_t first_child = 0;
    uint32_t descendants = 0;
    uint8_t children = 0, offset = 0, length = 1;
};

// shapes[0] is the single position. Siblings are neighbours.
struct ShapeTree {
    std::vector<Shape> shapes{1};
    uint64_t shifts = 0;
    uint64_t total_weight = 0;

    // No mask is empty or repeated, and those of one length have one weight.
    ShapeTree(const uint64_t* masks, const uint64_t* weights, size_t count) {
        std::vector<Mask> sorted(count);
        for (size_t i = 0; i < count; i++) {
            const int shift = __builtin_ctzll(masks[i]);
            sorted[i] = {masks[i] >> shift ^ 1, uint64_t(1) << shift, weights[i]};
            shifts |= sorted[i].shift;
            total_weight += weights[i];
        }
        // The first position that only one of two shapes has puts that shape last.
        std::sort(sorted.begin(), sorted.end(), [](const Mask& a, const Mask& b) {
            const uint64_t differing = a.rest ^ b.rest;
            return (b.rest & differing & -differing) != 0;
        });
        grow(0, sorted.data(), sorted.data() + count);
    }

    const Shape& root() const { return shapes[0]; }
    const Shape* children(const Shape& shape) const { return shapes.data() + shape.first_child; }

  private:
    struct Mask {
        uint64_t rest, shift, weight;
    };

    // `rest` holds the positions that the masks have beyond this shape.
    void grow(size_t shape, Mask* mask, Mask* end) {
        for (; mask != end && !mask->rest; mask++) {
            shapes[shape].shifts |= mask->shift;
            shapes[shape].weight = mask->weight;
        }
        uint64_t offsets = 0;
        for (const Mask* longer = mask; longer != end; longer++)
            offsets |= longer->rest & -longer->rest;
        const size_t first = shapes.size(), count = count_bits(offsets);
        shapes[shape].first_child = first;
        shapes[shape].children = count;
        shapes.resize(first + count);
        for (size_t child = first; child < first + count; child++) {
            const uint64_t next = mask->rest & -mask->rest;
            Mask* stop = mask;
            for (; stop != end && (stop->rest & -stop->rest) == next; stop++) stop->rest ^= next;
            shapes[child].offset = __builtin_ctzll(next);
            shapes[child].length = shapes[shape].length + 1;
            grow(child, mask, stop);
            mask = stop;
        }
        shapes[shape].descendants = shapes.size() - first;
    }
};

}  // namespace sorting
