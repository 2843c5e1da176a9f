"""Benchmarks. Each prints ratios that were measured side by side; none is a test."""
