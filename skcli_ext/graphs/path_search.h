// Enumerates a graph's paths or walks, and counts their label strings.
//
// Path by path, a depth-first search mispredicts nearly every branch. So a few hundred paths of one
// length grow together, in passes that hardly branch, and the search is depth first over those.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "structures/label_trie.h"

struct LabelledArcs {
    const int64_t *node_offsets, *arc_offsets, *targets;
    const int32_t *node_labels, *arc_labels;
};

class PathSearch {
public:
    LabelTrie trie;
    // Each counted graph's distinct strings, and how often it spells them.
    std::vector<int32_t> strings, counts;

    PathSearch(const LabelledArcs& graphs, int max_length, int64_t limit, bool walks, bool spell)
        : graphs(graphs), limit(limit), walks(walks), spell(spell), levels(max_length + 1) {}

    // The number of paths. Once that passes the limit it stops, and the search is spent.
    int64_t count(int64_t graph) {
        const int64_t first = graphs.node_offsets[graph], stop = graphs.node_offsets[graph + 1];
        marks_are_exact = stop - first <= 64 * MARK_WORDS;
        paths = distinct = 0;
        for (int64_t start = first; start < stop && paths <= limit; start += TOGETHER) {
            const int64_t size = std::min(TOGETHER, stop - start);
            Path* roots = at_least(levels[0], size);
            for (int64_t i = 0; i < size; ++i)
                roots[i] = {{}, start + i, -1, -1, graphs.node_labels[start + i]};
            descend(0, size);
        }
        if (paths > limit) return paths;
        for (int64_t i = 0; i < distinct; ++i) {
            strings.push_back(met[i]), counts.push_back(tally[met[i]]);
            tally[met[i]] = 0;
        }
        return paths;
    }

private:
    static constexpr int64_t TOGETHER = 512, MARK_WORDS = 4, USUAL_DEGREE = 4;

    struct Path {
        // A bit for each node on the path. In a large graph, several nodes share a bit.
        uint64_t marks[MARK_WORDS];
        int64_t node;
        // The place, in the level above, of the path without its last node.
        int32_t shorter;
        // Until the path is spelt, `string` is that of the shorter one.
        int32_t string, symbol;

        static int64_t word(int64_t node) { return (node >> 6) & (MARK_WORDS - 1); }
        bool marked(int64_t other) const { return marks[word(other)] >> (other & 63) & 1; }
        void mark() { marks[word(node)] |= uint64_t{1} << (node & 63); }
    };
    struct Extension {
        int64_t path, arc;
    };

    const LabelledArcs graphs;
    const int64_t limit;
    const bool walks, spell;
    bool marks_are_exact = true;
    int64_t paths = 0, distinct = 0;
    std::vector<std::vector<Path>> levels;
    std::vector<Extension> extensions;
    // The present graph's count of each string, and the `distinct` strings that have one.
    std::vector<uint32_t> tally;
    std::vector<int32_t> met;

    template <class Element>
    static Element* at_least(std::vector<Element>& elements, int64_t size) {
        if (int64_t(elements.size()) < size) elements.resize(size + size / 2);
        return elements.data();
    }

    // Two loops: a lookup that followed a store to the tally would wait for that store's address.
    void spell_and_tally(Path* level, int64_t size) {
        for (int64_t i = 0; i < size; ++i)
            level[i].string = trie.child(level[i].string, level[i].symbol);
        uint32_t* counted = at_least(tally, trie.size());
        int32_t* next = at_least(met, distinct + size) + distinct;
        for (int64_t i = 0; i < size; ++i) {
            const int32_t string = level[i].string;
            const uint32_t before = counted[string]++;
            *next = string;
            next += before == 0;
        }
        distinct = next - met.data();
    }

    bool holds(size_t length, int64_t place, int64_t node) const {
        for (; place >= 0; place = levels[length--][place].shorter)
            if (levels[length][place].node == node) return true;
        return false;
    }

    // Lists the arcs that leave the paths from `next` on, until there are enough to go together.
    int64_t offer_arcs(const Path* level, int64_t& next, int64_t size) {
        int64_t offered = 0;
        for (; next < size && offered < TOGETHER; ++next) {
            const int64_t* arcs = graphs.arc_offsets + level[next].node;
            const int64_t first = arcs[0], degree = arcs[1] - first;
            Extension* into = at_least(extensions, offered + degree + USUAL_DEGREE) + offered;
            for (int64_t i = 0; i < USUAL_DEGREE; ++i) into[i] = {next, first + i};
            for (int64_t i = USUAL_DEGREE; i < degree; ++i) into[i] = {next, first + i};
            offered += degree;
        }
        return offered;
    }

    // A bit for each of up to 64 extensions, set if it leads to a node that its path may enter.
    uint64_t allowed(size_t length, const Extension* offered, int64_t size) const {
        if (walks) return ~uint64_t{0} >> (64 - size);
        const Path* level = levels[length].data();
        uint64_t bits = 0;
        for (int64_t i = size - 1; i >= 0; --i) {
            const int64_t target = graphs.targets[offered[i].arc];
            bool repeats = level[offered[i].path].marked(target);
            if (!marks_are_exact) repeats = repeats && holds(length, offered[i].path, target);
            bits = 2 * bits + !repeats;
        }
        return bits;
    }

    // Fills the next level with the extensions that are allowed, and returns their number.
    int64_t extend(size_t length, int64_t offered) {
        const Path* level = levels[length].data();
        Path* longer = at_least(levels[length + 1], offered);
        for (int64_t first = 0; first < offered; first += 64) {
            const Extension* some = &extensions[first];
            uint64_t bits = allowed(length, some, std::min<int64_t>(64, offered - first));
            for (; bits; bits &= bits - 1, ++longer) {
                const Extension extension = some[__builtin_ctzll(bits)];
                *longer = level[extension.path];
                longer->node = graphs.targets[extension.arc];
                longer->shorter = int32_t(extension.path);
                longer->symbol = graphs.arc_labels[extension.arc];
            }
        }
        return longer - levels[length + 1].data();
    }

    // Counts the first `size` paths of a level, and all that start with them.
    void descend(size_t length, int64_t size) {
        Path* level = levels[length].data();
        paths += size;
        if (spell) spell_and_tally(level, size);
        if (length + 1 == levels.size()) return;
        for (int64_t i = 0; i < size; ++i) level[i].mark();
        for (int64_t next = 0; next < size && paths <= limit;)
            descend(length + 1, extend(length, offer_arcs(level, next, size)));
    }
};
