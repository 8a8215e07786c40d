"""Outbreaks and directed percolation on a network, in chunks of runs that anyone may compute."""
