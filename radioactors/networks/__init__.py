"""Graphs as the emulator holds them, and the families that specs such as ``grid:30x30`` name."""
