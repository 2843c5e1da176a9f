"""Finding the smallest network on which an algorithm fails, or the worst. See docs/searching.md."""
