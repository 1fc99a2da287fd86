"""What a unit of each method's work takes on one core with AVX2, in seconds unless noted.

They choose between methods and size tiles, so only their ratios matter. Work is counted on the data
and never timed, so that every machine comes to the same plan. `make fit-costs` refits them.
"""


class ScalarScanCost:
    """The Hamming kernels' scan without vectors."""

    WINDOW_PAIR = 2.2e-9


class LaneScanCost:
    """Their scan in vectors."""

    # Seconds, for one vector of window pairs unless named otherwise.
    PLANE = 0.72e-9
    SELECTED_PLANE = 0.16e-9
    TALLY = 1.35e-9
    RARE_STEP = 22e-9
    RARE_PAIR = 6e-9
    COLUMN_SYMBOL = 20e-9
    ENTRY = 10e-9


class AnchorScanCost:
    """Their scan of the pairs of equal symbols, in vectors."""

    # For a vector of such pairs: an offset at one level, and what is left.
    OFFSET = 0.58e-9
    STEP = 14e-9
    RARE_PAIR = 14e-9
    # For a row and a vector of columns with one symbol.
    DRAIN = 650e-9
    COLUMN_SYMBOL = 75e-9
    ENTRY = 25e-9


class MatchScanCost:
    """Their scan for large alphabets."""

    # Seconds for a match that the table serves, for any other, for each symbol that is looked up or
    # indexed, and for each entry.
    TABLED_MATCH = 2.6e-9
    OTHER_MATCH = 12e-9
    LOOKUP = 25e-9
    ENTRY = 10e-9


class FilterCost:
    """Their filter."""

    # Seconds for each seed: once, for each position, for each pair in a bucket (with vectors and
    # without), and for each pair that passes the first test. Then for each close pair.
    PASS = 20e-6
    POSITION = 30e-9
    CANDIDATE = 2e-9
    PORTABLE_CANDIDATE = 10e-9
    SUSPECT = 8e-9
    HIT = 21e-9


class PolynomialCost:
    """Their low orders, for each shape."""

    # For 64 columns: a row's position, the row itself, and a line of the table. Then a position.
    LOOKUP = 1.3e-9
    ROW = 60e-9
    LINE = 15e-9
    POSITION = 4e-9
    CALL = 20e-6


class SharedScanCost:
    """An entry that another matrix's scan weighs and keeps in a file."""

    ENTRY = 15e-9


class SeedChoiceCost:
    """Choosing the filter's seeds: a cell of the table, and a seed."""

    CELL = 5e-9
    SEED = 15e-6


class SortCost:
    """Their sort, in nanoseconds."""

    # For each unit of work that a probe counts.
    SPLIT = 15.0
    SORTED_PLACE = 11.0
    COMPARED_PAIR = 10.0
    STEP = 10.0
    PAIR = 14.0
    LISTED_PLACE = 2.0
    PRODUCT = 22.0
    UPDATE = 0.65
    PROBED_WINDOW = 35.0
    # For a window and a mask: its key, its count in its record, a table's cell, its own record's
    # pairs.
    KEY = 1.0
    COUNTED_KEY = 4.0
    TABLE_CELL = 3.0
    OWN_KEY = 2.0
    MASK = 300.0
    # For tables of bits: a window's search for repeats, a repeat, and two records with the same
    # one.
    MARKED_KEY = 2.0
    REPEAT = 30.0
    SHARED_REPEAT = 2.0
    # For an entry: zeroing and conversion, one pass, and what the driver does with it.
    ENTRY = 1.5
    PASS = 0.8
    FINISH = 4.0
    # A block larger than the cache is also new memory, which the system must clear.
    UNCACHED_ENTRY = 5.0
    CALL = 100_000.0
    # Self-similarities by a scan: a pair of windows, and a window.
    OWN_PAIR = 0.25
    OWN_WINDOW = 12.0


class MismatchTreeCost:
    """The mismatch tree: a window at a node, and an update of an entry."""

    VISIT = 1.5e-9
    UPDATE = 1e-9


class SparseGramCost:
    """Products of sparse counts."""

    # Seconds for a row's feature and one column: in a list, and for each byte of a panel.
    LIST = 5e-10
    PANEL_BYTE = 1e-11
    # Seconds to index or look up one of a tile's counts, to write an entry, and to mirror one.
    COUNT = 1.5e-8
    ENTRY = 1e-9
    MIRROR = 2e-9


class SparseRankingCost:
    """Each row's largest entries, from the pairs of records that share a feature."""

    # Seconds for two counts of one feature, and to count one window under one mask.
    PAIR = 6e-9
    OCCURRENCE = 8e-8
    # Seconds to fill, normalise and rank an entry instead.
    DENSE_ENTRY = 4e-9


class DenseTableCost:
    """Tables with a cell for every possible window."""

    # Seconds for a cell: to convert it, in one pass of the operator, and in two tables' product.
    CELL = 1e-9
    PASS = 4e-10
    PRODUCT = 6e-11
    # Seconds that sorting takes instead, under one mask: for a window, and for a shared cell.
    SORTED_WINDOW = 2e-8
    SORTED_PAIR = 1e-10


class TiledCountsCost:
    """Counts that each tile makes anew: a pair of them, and one."""

    PAIR = 1e-13
    COUNT = 5e-8


class WeightedDegreeCost:
    """An entry, and a byte of one record's codes in it."""

    ENTRY = 3e-9
    BYTE = 3e-11


class LocalAlignmentCost:
    """A pair of letters, in doubles and in wide numbers."""

    CELL = 2e-10
    WIDE_CELL = 2e-9


class ProfileCost:
    """The profile kernel: finding a window's k-mer, and the product of two counts."""

    COUNT = 1.5e-8
    PRODUCT = 5e-10
    # Not a time: the chance that two k-mers of real profiles agree in a letter.
    CHANCE_MATCH = 0.075


class SubsequenceCost:
    """The methods of the subsequence kernel."""

    # The pairs of figures are for the length penalty, then for the gaps penalty.
    # Dense: one vector of cells takes the first time at least, or the second for each length.
    CELL = (1.7e-9, 1.6e-9)
    LENGTH = (0.7e-9, 1.6e-9)
    PACK = 3e-9
    # Sparse, for each level of the tree: a match, each of its groups if it has several, and a row's
    # first match, whose branches are hard to predict.
    MATCH = (2.2e-9, 4.6e-9)
    GROUP = (1.25e-9, 2e-9)
    ROW = (4.3e-9, 5.3e-9)
    LOOKUP = 3e-9
    STEP = 30e-9
    FEATURE = 80e-9
    LIST = 1e-9
    PANEL = 5e-11


class SuffixTreeCost:
    """For a symbol: building its tree, matching it, and weighing its leaf."""

    BUILD = 1.3e-7
    MATCH = 4e-8
    WEIGH = 1e-8


class WeightTableCost:
    """Scores from a table with a weight for every window."""

    # A cell for each position of the transform, and a window's visit to its cell.
    CELL_PASS = 5e-10
    VISIT = 3e-9
    # Without a table: a pair of windows in the search for close ones.
    PAIR = 4e-11


class SubsetTreeCost:
    """A pair of equal productions, and an entry."""

    MATCH = 3e-9
    ENTRY = 1e-9


class WalkCost:
    """The methods of the walk kernel."""

    # Seconds to enumerate a walk, and for a pair of nodes in one step of the product graph.
    WALK = 2e-8
    PAIR = 1.5e-10


class ReactionWalkCost:
    """The reaction-walk kernel."""

    # Seconds for a pair of compounds in one step of the outer walk.
    PAIR = 4e-9


class EngineCost:
    """What the engine adds, whatever the kernel."""

    # Preparing a symbol of a batch.
    PREPARE = 1e-7
    FINISHED_ENTRY = 2e-9
    # Adding one member's value to the entry of two neighbourhoods.
    SUMMED_MEMBER = 2e-9


class SolverCost:
    """Training: LIBSVM on an entry of the matrix, a step between products, and a variable in it."""

    LIBSVM_ENTRY = 1.5e-8
    STEP = 3e-4
    VARIABLE = 1e-7
