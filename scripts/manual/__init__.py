"""Hooks with which MkDocs builds the manual."""
