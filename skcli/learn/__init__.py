"""What is learnt from a kernel: evaluations, models and pictures."""
