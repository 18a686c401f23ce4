"""Passes: each turns a function into a better one."""
