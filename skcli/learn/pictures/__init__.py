"""Pictures of a stored matrix: `skcli plot`."""
