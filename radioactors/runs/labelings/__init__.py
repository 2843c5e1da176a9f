"""Finding labels for a node program, and telling which nodes no algorithm can tell apart."""
