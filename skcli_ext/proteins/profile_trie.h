// The profile kernel, depth first through the trie of k-mers (Kuang et al. 2005).
//
// A node holds the windows that can still reach a leaf below it. Each has a budget: σ less the
// cheapest k-mer that starts with the node's letters. A position's letters are sorted by cost, so a
// window is never tried on a child that it does not enter.
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>
#include <vector>

namespace profile {

constexpr int LETTERS = 20, PERCENTAGES = 101;
constexpr int MOST_RECORDS = 60000, ANY_LETTER = -1;

struct Choice {
    uint8_t letter, percentage;
};

struct Problem {
    // Both are positions × LETTERS; the choices have the cheapest first.
    const uint8_t* percentages;
    const Choice* choices;
    const int64_t* offsets;
    // LETTERS × PERCENTAGES.
    const double* costs;
    int k;
    double sigma;

    double cost(Choice choice) const {
        return costs[choice.letter * PERCENTAGES + choice.percentage];
    }
};

// Letters that were not seen cost the same everywhere, so they start out in their order.
inline void sort_choices(const uint8_t* percentages, int64_t positions, const double* costs,
                         Choice* choices) {
    const Problem problem{percentages, choices, nullptr, costs, 0, 0};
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

// A record that has a k-mer, once for each window that does.
typedef uint16_t Holder;

struct Window {
    // The position, above the record's 16 bits.
    uint64_t place;
    double budget;
};

// A node's children, with room made beforehand for a run of windows to enter each.
template <class Item>
struct Children {
    std::vector<Item> items[LETTERS];
    Item* ends[LETTERS];

    Item* begin(int letter) { return items[letter].data(); }
    void clear() {
        for (int letter = 0; letter < LETTERS; letter++) ends[letter] = begin(letter);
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

    template <class Item>
    void spread(const Window* window, const Window* end, int depth, Children<Item>& children) {
        const Problem local = problem;
        const Choice* const choices = local.choices + depth * LETTERS;
        children.clear();
        while (window < end) {
            const Window* const stop = window + std::min<int64_t>(RUN, end - window);
            children.make_room(stop - window);
            for (; window < stop; window++) {
                // The letters here, and those that the children will need.
                const uint64_t later = window[std::min(AHEAD, int64_t(end - window - 1))].place;
                const Choice* const coming = choices + (later >> 16) * LETTERS;
                __builtin_prefetch(coming), __builtin_prefetch(coming + LETTERS + 4);
                const uint64_t place = window->place;
                const Choice *choice = choices + (place >> 16) * LETTERS, *last = choice + LETTERS;
                double budget = window->budget;
                const double limit = budget + local.cost(*choice);
                do {
                    Item* const into = children.ends[choice->letter]++;
                    if constexpr (std::is_same_v<Item, Holder>) *into = Holder(place);
                    else into->place = place, into->budget = budget;
                } while (++choice < last && (budget = limit - local.cost(*choice)) >= 0);
            }
        }
    }

    void visit(const Window* first, const Window* end, int depth) {
        if (depth + 1 < problem.k) {
            Children<Window>& children = levels[depth];
            spread(first, end, depth, children);
            for (int letter = 0; letter < LETTERS; letter++) {
                kmer[depth] = uint8_t(letter);
                if (children.ends[letter] > children.begin(letter))
                    visit(children.begin(letter), children.ends[letter], depth + 1);
            }
            return;
        }
        spread(first, end, depth, leaves);
        for (int letter = 0; letter < LETTERS; letter++) {
            kmer[depth] = uint8_t(letter);
            if (leaves.ends[letter] > leaves.begin(letter))
                leaf(kmer.data(), leaves.begin(letter), leaves.ends[letter]);
        }
    }

public:
    Trie(const Problem& problem, Leaf& leaf)
        : problem(problem), leaf(leaf), levels(problem.k), kmer(problem.k) {}

    // A `first_letter` needs a k of 2 or more.
    void run(const int64_t* records, int64_t count, int first_letter = ANY_LETTER) {
        std::vector<Window> windows;
        for (int64_t record = 0; record < count; record++) {
            const int64_t* const span = problem.offsets + records[record];
            for (int64_t at = span[0]; at + problem.k <= span[1]; at++) {
                const Choice* choice = problem.choices + at * LETTERS;
                double budget = problem.sigma;
                for (int i = 0; i < problem.k; i++) budget -= problem.cost(choice[i * LETTERS]);
                if (first_letter != ANY_LETTER) {
                    const uint8_t seen = problem.percentages[at * LETTERS + first_letter];
                    budget += problem.cost(*choice) - problem.cost({uint8_t(first_letter), seen});
                }
                if (budget >= 0) windows.push_back({uint64_t(at << 16 | record), budget});
            }
        }
        kmer[0] = uint8_t(first_letter);
        visit(windows.data(), windows.data() + windows.size(), first_letter != ANY_LETTER);
    }
};

// The leaves of one walk, kept so that no block needs another.
struct Leaves {
    std::vector<Holder> holders;
    std::vector<size_t> ends;

    void operator()(const uint8_t*, const Holder* first, const Holder* end) {
        holders.insert(holders.end(), first, end);
        ends.push_back(holders.size());
    }
    void walk(const Problem& problem, const int64_t* records, int64_t count, int first_letter) {
        Trie(problem, *this).run(records, count, first_letter);
        holders.shrink_to_fit(), ends.shrink_to_fit();
    }
    template <class Leaf>
    void replay(Leaf&& leaf) const {
        const Holder* first = holders.data();
        for (const size_t end : ends) {
            leaf(nullptr, first, holders.data() + end);
            first = holders.data() + end;
        }
    }
};

// Calls each(record, count) once for each record among the holders.
template <class Each>
void whole_counts(const Holder* holder, const Holder* end, Each each) {
    while (holder < end) {
        const Holder* const first = holder;
        while (++holder < end && *holder == *first) {}
        each(*first, holder - first);
    }
}

struct SelfProducts {
    int64_t* sums;

    void operator()(const uint8_t*, const Holder* first, const Holder* end) const {
        // n² is the sum of the first n odd numbers.
        int64_t odd = 1, *const all = sums;
        for (int last = -1; first < end; last = *first++) {
            odd = 1 + ((odd + 1) & -int64_t(*first == last));
            all[*first] += odd;
        }
    }
};

inline void self_products(const Problem& problem, const int64_t* records, int64_t count,
                          int64_t* sums) {
    SelfProducts leaf{sums};
    Trie(problem, leaf).run(records, count);
}

inline void kept_self_products(const Leaves& leaves, int64_t* sums) {
    leaves.replay(SelfProducts{sums});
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
