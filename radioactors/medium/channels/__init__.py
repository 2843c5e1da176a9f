"""Channels: who hears whom. See docs/channels.md."""
