"""Counts the pairs of windows that agree on sets of positions. Sums are modulo 2^64."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp cimport bool as boolean
from libcpp.memory cimport unique_ptr


cdef extern from "hamming/sort/refine.h" namespace "sorting" nogil:
    cdef cppclass CTile "sorting::Tile":
        uint32_t rows, records
        CTile(const int32_t*, const int64_t*, const int64_t*, const int64_t*, int64_t, int64_t,
              int, int) except +
        uint32_t columns()

    cdef cppclass CShapeTree "sorting::ShapeTree":
        CShapeTree(const uint64_t*, const uint64_t*, size_t) except +

    cdef cppclass BlockRefinement:
        BlockRefinement(const CTile&, const CShapeTree&, uint64_t*) except +
        void work(size_t) except +

    void add_self_sums(const CTile&, const CShapeTree&, uint64_t*) except +


cdef extern from "hamming/sort/tables.h" namespace "sorting" nogil:
    cdef struct KeySurvey:
        size_t distinct, crowded_records, shared_repeats

    KeySurvey survey_keys(const CTile&, uint64_t) except +
    void add_key_self_sums(const CTile&, const uint64_t*, size_t, uint64_t, uint64_t*) except +

    cdef cppclass BlockTables:
        BlockTables(const CTile&, const uint64_t*, size_t, uint64_t, boolean, int,
                    uint64_t*) except +
        void project() except +
        void multiply(size_t) except +


cdef extern from "hamming/sort/bit_tables.h" namespace "sorting" nogil:
    cdef cppclass CBitTables "sorting::BitTables":
        CBitTables(const CTile&, const uint64_t*, size_t, uint64_t, int, uint64_t*) except +
        void project() except +
        void multiply(size_t) except +


cdef extern from "hamming/sort/bit_index.h" namespace "sorting" nogil:
    const size_t MAX_WINDOWS "sorting::BitIndex::MAX_WINDOWS"

    cdef cppclass CBitIndex "sorting::BitIndex":
        CBitIndex(const CTile&, uint64_t, int) except +
        void fill(const CTile&, const double*, const double*, double*) except +


cdef extern from "hamming/sort/probe.h" namespace "sorting" nogil:
    void probe(const CTile&, const CShapeTree&, boolean, double*) except +


cdef extern from "hamming/sort/floats.h" nogil:
    void cells_to_floats "sorting::to_floats"(uint64_t*, size_t)


MAX_INDEXED_WINDOWS = MAX_WINDOWS


cdef check_one_length(masks):
    if np.ptp(np.bitwise_count(masks)):
        raise ValueError("the masks must have one length")


cdef class ShapeTree:
    cdef unique_ptr[CShapeTree] tree

    def __init__(self, const uint64_t[::1] masks, const uint64_t[::1] weights):
        if masks.shape[0] != weights.shape[0] or not np.all(masks):
            raise ValueError("each mask needs a position and a weight")
        with nogil:
            self.tree.reset(new CShapeTree(&masks[0], &weights[0], masks.shape[0]))


cdef class Tile:
    cdef unique_ptr[CTile] tile

    def __init__(
        self,
        const int32_t[::1] symbols,
        const int64_t[::1] run_starts,
        const int64_t[::1] run_stops,
        const int64_t[::1] run_offsets,
        int64_t rows,
        int window,
        int radix,
    ):
        with nogil:
            self.tile.reset(new CTile(
                &symbols[0], &run_starts[0], &run_stops[0], &run_offsets[0],
                run_offsets.shape[0] - 1, rows, window, radix,
            ))

    @property
    def shape(self):
        return self.tile.get().rows, self.tile.get().columns()

    def self_sums(self, ShapeTree shapes not None):
        sums = np.zeros(self.tile.get().records, dtype=np.uint64)
        cdef uint64_t[::1] totals = sums
        with nogil:
            add_self_sums(self.tile.get()[0], shapes.tree.get()[0], &totals[0])
        return sums

    def key_self_sums(self, const uint64_t[::1] masks, uint64_t weight):
        check_one_length(masks)
        sums = np.zeros(self.tile.get().records, dtype=np.uint64)
        cdef uint64_t[::1] totals = sums
        with nogil:
            add_key_self_sums(self.tile.get()[0], &masks[0], masks.shape[0], weight, &totals[0])
        return sums

    def survey_keys(self, uint64_t mask):
        cdef KeySurvey survey
        with nogil:
            survey = survey_keys(self.tile.get()[0], mask)
        return survey.distinct, survey.crowded_records, survey.shared_repeats

    def probe(self, ShapeTree shapes not None, boolean within_records):
        counts = np.empty((65, 8))
        cdef double[:, ::1] work = counts
        with nogil:
            probe(self.tile.get()[0], shapes.tree.get()[0], within_records, &work[0, 0])
        return counts

    cdef uint64_t* cells(self, uint64_t[:, ::1] block) except NULL:
        if (block.shape[0], block.shape[1]) != self.shape or 0 in self.shape:
            raise ValueError("the block must have the tile's shape, and some entries")
        return &block[0, 0]


cdef class Refinement:
    cdef unique_ptr[BlockRefinement] refinement
    cdef object borrowed

    def __init__(self, Tile tile not None, ShapeTree shapes not None, block):
        cdef uint64_t* cells = tile.cells(block)
        self.borrowed = tile, shapes, block
        with nogil:
            self.refinement.reset(
                new BlockRefinement(tile.tile.get()[0], shapes.tree.get()[0], cells)
            )

    def work(self, size_t buffer_bytes):
        with nogil:
            self.refinement.get().work(buffer_bytes)


cdef class Tables:
    cdef unique_ptr[BlockTables] tables
    cdef object borrowed

    def __init__(
        self,
        Tile tile not None,
        const uint64_t[::1] masks,
        uint64_t weight,
        boolean counted,
        int level,
        block,
    ):
        check_one_length(masks)
        cdef uint64_t* cells = tile.cells(block)
        self.borrowed = tile, block
        with nogil:
            self.tables.reset(new BlockTables(
                tile.tile.get()[0], &masks[0], masks.shape[0], weight, counted, level, cells
            ))

    def project(self):
        with nogil:
            self.tables.get().project()

    def multiply(self, size_t threads):
        with nogil:
            self.tables.get().multiply(threads)


cdef class BitTables:
    cdef unique_ptr[CBitTables] tables
    cdef object borrowed

    def __init__(
        self, Tile tile not None, const uint64_t[::1] masks, uint64_t weight, int level, block
    ):
        check_one_length(masks)
        cdef uint64_t* cells = tile.cells(block)
        self.borrowed = tile, block
        with nogil:
            self.tables.reset(
                new CBitTables(tile.tile.get()[0], &masks[0], masks.shape[0], weight, level, cells)
            )

    def project(self):
        with nogil:
            self.tables.get().project()

    def multiply(self, size_t threads):
        with nogil:
            self.tables.get().multiply(threads)


cdef class BitIndex:
    cdef unique_ptr[CBitIndex] index
    cdef int64_t width

    def __init__(self, Tile columns not None, uint64_t mask, int level):
        self.width = columns.tile.get().columns()
        with nogil:
            self.index.reset(new CBitIndex(columns.tile.get()[0], mask, level))

    def fill(
        self, Tile rows not None, const double[::1] row_scales, const double[::1] column_scales,
        double[:, ::1] values,
    ):
        if values.shape[0] != rows.tile.get().records or values.shape[1] != self.width:
            raise ValueError("the values must have the shape of the rows and the columns")
        cdef bint scaled = row_scales is not None
        with nogil:
            self.index.get().fill(
                rows.tile.get()[0], &row_scales[0] if scaled else <const double*>NULL,
                &column_scales[0] if scaled else <const double*>NULL, &values[0, 0],
            )


def to_floats(uint64_t[:, ::1] block, Py_ssize_t start, Py_ssize_t stop, bint above_diagonal):
    cdef Py_ssize_t row, column
    with nogil:
        for row in range(max(start, 0), min(stop, block.shape[0])):
            column = min(row + 1, block.shape[1]) if above_diagonal else 0
            cells_to_floats(&block[row, 0] + column, block.shape[1] - column)
