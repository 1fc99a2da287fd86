"""Scores, explanations and training products from a table with a weight for every window.

Where two windows count by their Hamming distance alone, all of a model's support vectors fold into
one such table. Where it would not fit, the close pairs of windows are searched for instead.
"""
