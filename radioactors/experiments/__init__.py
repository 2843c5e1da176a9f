"""From options to a run that is ready to play, and from its outcome to a verdict."""
