"""Sweeps: many runs, on one machine or a cluster, saved as rows. See docs/sweeps.md."""
