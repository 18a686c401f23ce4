"""The mathematics of scheduling, on integers. It knows no instruction set."""
