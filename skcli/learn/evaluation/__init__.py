"""How well an SVM does on a stored matrix: `skcli evaluate`."""
