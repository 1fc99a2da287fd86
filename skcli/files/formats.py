"""The four kinds of file that a job writes."""

GRAM, SHARD, NYSTROM, TOP_K = "skcli-gram", "skcli-shard", "skcli-nystrom", "skcli-top-k"

#: The newest version of each, which is the one that is written.
VERSIONS = {GRAM: 1, SHARD: 2, NYSTROM: 1, TOP_K: 1}
#: Each has one dataset that may be larger than memory.
VALUES = {GRAM: "K", SHARD: "values", NYSTROM: "features", TOP_K: "values"}
NOUNS = {
    GRAM: "a matrix",
    SHARD: "a shard",
    NYSTROM: "a file of Nyström features",
    TOP_K: "a top-k graph",
}

CHECKSUMS = "checksums"
#: A hash of each attribute and of each dataset but the values.
CONTENT_CHECKSUMS = f"{CHECKSUMS}/contents"
#: For each row of the values, the sum of its entries' hashes.
ROW_CHECKSUMS = f"{CHECKSUMS}/rows"
SEAL = f"{CHECKSUMS}/seal"
