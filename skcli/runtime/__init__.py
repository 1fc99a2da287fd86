"""Threads, memory, vector level and progress."""
