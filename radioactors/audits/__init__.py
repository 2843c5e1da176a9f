"""Evidence about what nodes know: the locality audit, and the histories of the lower bounds."""
