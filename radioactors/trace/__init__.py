"""Traces: recording a run, and reading, querying and verifying the record. See docs/traces.md."""
