// Zeroed memory for tables that are read at random.
#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>

namespace sorting {

class Lines {
  public:
    // Room for so many values, from the start of a cache line. Growing loses the contents.
    template <class Value>
    Value* of(size_t count) {
        const size_t wanted = count * sizeof(Value);
        if (wanted > bytes) allocate(wanted);
        return static_cast<Value*>(memory.get());
    }

  private:
    struct Free {
        void operator()(void* pointer) const { std::free(pointer); }
    };

    // In small pages, a table that fits the second cache still misses the TLB and collides with
    // itself. A huge page makes its lookups about 1.6 times as fast.
    void allocate(size_t wanted) {
        const size_t alignment = wanted > 1 << 17 ? 1 << 21 : 64;
        const size_t size = (wanted + alignment - 1) / alignment * alignment;
        memory.reset(std::aligned_alloc(alignment, size));
        if (!memory) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
        if (alignment > 64) madvise(memory.get(), size, MADV_HUGEPAGE);
#endif
        std::memset(memory.get(), 0, bytes = wanted);
    }

    std::unique_ptr<void, Free> memory;
    size_t bytes = 0;
};

}  // namespace sorting
