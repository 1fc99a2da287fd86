"""What happens to a block after its kernel."""
