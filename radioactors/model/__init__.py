"""All that a node may know: its radio, messages, labels and the shapes of its outputs."""
