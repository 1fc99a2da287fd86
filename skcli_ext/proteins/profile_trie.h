// The profile kernel, depth first through the trie of k-mers (Kuang et al. 2005).
//
// A node holds the windows that can still reach a leaf below it. Each has a budget: σ less the
// cheapest k-mer that starts with the node's letters. A position's letters are sorted by cost, so a
// window is never tried on a child that it does not enter.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace profile {

constexpr int LETTERS = 20, PERCENTAGES = 101;
constexpr int MOST_RECORDS = 0xFFFF, MOST_COUNT = 0xFFFF;

struct Choice {
    uint8_t letter, percentage;
};

struct Problem {
    // Positions × LETTERS, the cheapest first.
    const Choice* choices;
    const int64_t* offsets;
    // LETTERS × PERCENTAGES.
    const double* costs;
    int k;
    double sigma;

    double cost(Choice choice) const { return costs[choice.letter * PERCENTAGES + choice.percentage]; }
};

// Letters that were not seen cost the same everywhere, so they start out in their order.
inline void sort_choices(const uint8_t* percentages, int64_t positions, const double* costs,
                         Choice* choices) {
    const Problem problem{choices, nullptr, costs, 0, 0};
    uint8_t unseen[LETTERS];
    for (int letter = 0; letter < LETTERS; letter++) unseen[letter] = uint8_t(letter);
    std::sort(unseen, unseen + LETTERS,
              [&](int a, int b) { return costs[a * PERCENTAGES] < costs[b * PERCENTAGES]; });
    for (int64_t at = 0; at < positions; at++, percentages += LETTERS, choices += LETTERS)
        for (int sorted = 0; sorted < LETTERS; sorted++) {
            const Choice next{unseen[sorted], percentages[unseen[sorted]]};
            int place = sorted;
            for (; place && problem.cost(choices[place - 1]) > problem.cost(next); place--)
                choices[place] = choices[place - 1];
            choices[place] = next;
        }
}

struct Window {
    uint64_t position : 48, record : 16;
    double budget;
};

// A k-mer's count in one record. A count too large for it goes on in the next.
struct Holder {
    uint16_t record, count;
};

// A node's children, with room made beforehand for a run of windows to enter each.
template <class Item>
struct Children {
    std::vector<Item> items[LETTERS];
    Item* ends[LETTERS];

    // The first item is a blank, so that each has one before it.
    Item* begin(int letter) { return items[letter].data() + 1; }
    void clear() {
        for (int letter = 0; letter < LETTERS; letter++) {
            if (items[letter].empty()) items[letter].resize(1);
            ends[letter] = begin(letter);
        }
    }
    void make_room(size_t more) {
        for (int letter = 0; letter < LETTERS; letter++) {
            const size_t used = ends[letter] - items[letter].data();
            if (used + more <= items[letter].size()) continue;
            items[letter].resize(used + used / 4 + more);
            ends[letter] = items[letter].data() + used;
        }
    }
};

// Calls leaf(k-mer, first holder, end) for each k-mer that some of the records have, in the order of
// the letters. Records are numbered by their places in `records`, and holders come in that order.
template <class Leaf>
class Trie {
    static constexpr int64_t RUN = 1024, AHEAD = 12;

    const Problem& problem;
    Leaf& leaf;
    std::vector<Children<Window>> levels;
    Children<Holder> leaves;
    std::vector<uint8_t> kmer;

    template <class Item, class Enter>
    void spread(const Window* window, const Window* end, int depth, Children<Item>& children,
                Enter enter) {
        const Choice* const choices = problem.choices + depth * LETTERS;
        children.clear();
        while (window < end) {
            const Window* const stop = window + std::min<int64_t>(RUN, end - window);
            children.make_room(stop - window);
            for (; window < stop; window++) {
                if (end - window > AHEAD) __builtin_prefetch(choices + window[AHEAD].position * LETTERS);
                Window next = *window;
                const Choice *choice = choices + next.position * LETTERS, *last = choice + LETTERS;
                const double limit = next.budget + problem.cost(*choice);
                do enter(children.ends[choice->letter], next);
                while (++choice < last && (next.budget = limit - problem.cost(*choice)) >= 0);
            }
        }
    }

    void visit(const Window* first, const Window* end, int depth) {
        if (depth + 1 < problem.k) {
            Children<Window>& children = levels[depth];
            spread(first, end, depth, children, [](Window*& into, Window next) { *into++ = next; });
            for (int letter = 0; letter < LETTERS; letter++) {
                kmer[depth] = uint8_t(letter);
                if (children.ends[letter] > children.begin(letter))
                    visit(children.begin(letter), children.ends[letter], depth + 1);
            }
            return;
        }
        for (auto& items : leaves.items)
            if (items.empty()) items.push_back({MOST_RECORDS, 0});
        spread(first, end, depth, leaves, [](Holder*& into, Window next) {
            if (into[-1].record == next.record && into[-1].count < MOST_COUNT) into[-1].count++;
            else *into++ = {uint16_t(next.record), 1};
        });
        for (int letter = 0; letter < LETTERS; letter++) {
            kmer[depth] = uint8_t(letter);
            if (leaves.ends[letter] > leaves.begin(letter))
                leaf(kmer.data(), leaves.begin(letter), leaves.ends[letter]);
        }
    }

public:
    Trie(const Problem& problem, Leaf& leaf)
        : problem(problem), leaf(leaf), levels(problem.k), kmer(problem.k) {}

    void run(const int64_t* records, int64_t count) {
        std::vector<Window> windows;
        for (int64_t record = 0; record < count; record++) {
            const int64_t* const span = problem.offsets + records[record];
            for (int64_t at = span[0]; at + problem.k <= span[1]; at++) {
                double budget = problem.sigma;
                for (int64_t i = at; i < at + problem.k; i++)
                    budget -= problem.cost(problem.choices[i * LETTERS]);
                if (budget >= 0) windows.push_back({uint64_t(at), uint64_t(record), budget});
            }
        }
        visit(windows.data(), windows.data() + windows.size(), 0);
    }
};

// Calls each(record, count) once for each record among the holders.
template <class Each>
void whole_counts(const Holder* holder, const Holder* end, Each each) {
    while (holder < end) {
        const int record = holder->record;
        uint64_t count = 0;
        for (; holder < end && holder->record == record; holder++) count += holder->count;
        each(record, count);
    }
}

inline void self_products(const Problem& problem, const int64_t* records, int64_t count,
                          double* products) {
    auto leaf = [&](const uint8_t*, const Holder* first, const Holder* end) {
        whole_counts(first, end, [&](int record, double n) { products[record] += n * n; });
    };
    Trie(problem, leaf).run(records, count);
}

struct Counts {
    std::vector<uint8_t> kmers;
    // A k-mer's number, a record and the count.
    std::vector<int64_t> entries;
};

inline void list_counts(const Problem& problem, const int64_t* records, int64_t count,
                        Counts& counts) {
    auto leaf = [&](const uint8_t* kmer, const Holder* first, const Holder* end) {
        const int64_t number = counts.kmers.size() / problem.k;
        counts.kmers.insert(counts.kmers.end(), kmer, kmer + problem.k);
        whole_counts(first, end, [&](int record, int64_t n) {
            counts.entries.insert(counts.entries.end(), {number, records[record], n});
        });
    };
    Trie(problem, leaf).run(records, count);
}

}  // namespace profile
