"""SVMs that keep their kernel and score new records: `skcli train`, `predict` and `scan`."""
