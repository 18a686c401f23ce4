"""What operations compute, on bit vectors. It knows no instruction set."""
