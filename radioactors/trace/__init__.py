"""Traces: recording a run, and reading, verifying and playing the record. See docs/traces.md."""
