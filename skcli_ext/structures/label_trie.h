// A trie as one hash table from (parent, symbol) to a node. Nodes are numbered as they are made.
#pragma once

#include <stddef.h>

#include <cstdint>
#include <new>
#include <vector>

class LabelTrie {
public:
    LabelTrie() { clear(); }

    int32_t size() const { return static_cast<int32_t>(keys_.size()); }
    // The root is -1.
    int32_t parent(int32_t node) const { return static_cast<int32_t>(keys_[node] >> 32) - 1; }
    int32_t symbol(int32_t node) const { return static_cast<int32_t>(keys_[node] & 0xffffffff); }

    // Made if it is new.
    int32_t child(int32_t parent, int32_t symbol) {
        const uint64_t key = key_of(parent, symbol);
        const size_t slot = slot_of(key);
        return slots_[slot] >= 0 ? slots_[slot] : add(key, slot);
    }

    // -1 if there is no such child.
    int32_t find(int32_t parent, int32_t symbol) const {
        return slots_[slot_of(key_of(parent, symbol))];
    }

    // The next use is likely to be about as large as the last, so start near that size.
    void clear() {
        bits_ = 8;
        while (bits_ < 16 && (size_t{1} << bits_) < 4 * keys_.size()) ++bits_;
        keys_.clear();
        slots_.assign(size_t{1} << bits_, -1);
    }

private:
    static uint64_t key_of(int32_t parent, int32_t symbol) {
        return static_cast<uint64_t>(parent + 1) << 32 | static_cast<uint32_t>(symbol);
    }

    // The slot that has the key, or the free one where it belongs.
    size_t slot_of(uint64_t key) const {
        size_t slot = home(key);
        while (slots_[slot] >= 0 && keys_[slots_[slot]] != key) slot = (slot + 1) & (slots_.size() - 1);
        return slot;
    }

    size_t home(uint64_t key) const {
        return ((key ^ key >> 29) * 0x9e3779b97f4a7c15ull) >> (64 - bits_);
    }

    __attribute__((noinline)) int32_t add(uint64_t key, size_t slot) {
        if (size() == INT32_MAX - 1) throw std::bad_alloc();
        keys_.push_back(key);
        slots_[slot] = size() - 1;
        if (2 * keys_.size() > slots_.size()) grow();
        return size() - 1;
    }

    void grow() {
        std::vector<int32_t>().swap(slots_);  // The keys alone rebuild it, so free it first.
        slots_.assign(size_t{1} << ++bits_, -1);
        for (int32_t node = 0; node < size(); ++node) {
            size_t slot = home(keys_[node]);
            while (slots_[slot] >= 0) slot = (slot + 1) & (slots_.size() - 1);
            slots_[slot] = node;
        }
    }

    std::vector<uint64_t> keys_;
    std::vector<int32_t> slots_;
    int bits_;
};
