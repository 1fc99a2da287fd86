"""The close pairs of windows, found through seeds."""

from libc.stdint cimport int32_t, int64_t, uint64_t

from skcli_ext.hamming.entry_sums cimport EntrySums, entry_sums


cdef extern from "hamming/seed_search.h" nogil:
    cdef cppclass SeedText:
        void load(
            const int32_t* symbols, int32_t codes, int window, const int64_t* starts,
            const int64_t* windows, const int64_t* records, int64_t runs
        ) except +

    cdef cppclass SeedJob:
        SeedText text
        int32_t codes
        const double* weights
        int least
        int64_t column_runs
        EntrySums out
        void add_seed(uint64_t shape) except +

    void search_seed(SeedJob& job, int index, int part, int parts, int level) except +


cdef class SeedSearch:
    """One block's search. It leaves out each window's pair with itself.

    `weights[c]` is the weight of a pair of windows with c matches, and is zero below `least`. Runs
    come as three rows: their starts, their windows, and their records' places in the block. The
    first `column_runs` are the columns'; if that is all, the upper triangle is filled.
    """

    cdef SeedJob job
    cdef object borrowed

    def __init__(
        self,
        const int32_t[::1] symbols,
        int32_t codes,
        const double[::1] weights,
        int least,
        seeds,
        const int64_t[:, ::1] runs,
        int64_t column_runs,
        double[:, :] sums,
        double[:, :] residuals,
    ):
        self.borrowed = (weights, sums, residuals)
        self.job.codes, self.job.weights, self.job.least = codes, &weights[0], least
        self.job.column_runs, self.job.out = column_runs, entry_sums(sums, residuals)
        for shape in seeds:
            self.job.add_seed(shape)
        with nogil:
            self.job.text.load(
                &symbols[0], codes, weights.shape[0] - 1,
                &runs[0, 0], &runs[1, 0], &runs[2, 0], runs.shape[1],
            )

    def search(self, int seed, int part, int parts, int level):
        """Add the pairs that belong to one seed, in one share of its buckets. Thread-safe."""
        with nogil:
            search_seed(self.job, seed, part, parts, level)
