"""Finds each record's neighbours in an unlabelled set, and pools their windows with its own."""
