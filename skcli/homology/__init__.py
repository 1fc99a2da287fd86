"""Searches unlabelled proteins for the homologs of records, and writes hits and profiles."""
