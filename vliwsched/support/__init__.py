"""Errors, files, option values and work budgets: what every other package may use."""
