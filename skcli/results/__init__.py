"""Matrices, shards, Nyström features and top-k graphs on disk."""
