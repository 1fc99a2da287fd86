"""Bytes in and out: open, decompress, decode, seal and replace atomically."""
