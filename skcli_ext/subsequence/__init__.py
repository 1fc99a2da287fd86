"""Loops of the gap-weighted subsequence kernel."""
