"""Writes a result tile by tile, so that a killed run can carry on."""
