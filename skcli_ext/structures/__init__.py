"""Tries and wide numbers that several families share."""
