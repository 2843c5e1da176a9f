"""From a class's folder to its marks, and a page for each student. See docs/teaching.md."""
