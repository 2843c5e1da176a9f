"""The emulator: the rules of a round, and the runtimes that drive nodes through them."""
