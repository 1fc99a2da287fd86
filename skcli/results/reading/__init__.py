"""Opens results, and checks them against their checksums."""
