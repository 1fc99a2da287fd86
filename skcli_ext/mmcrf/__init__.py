"""The loops of the max-margin conditional random field."""
