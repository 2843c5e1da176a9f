"""Drawing a trace. See docs/pictures.md."""
