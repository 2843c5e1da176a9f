"""Networks from files: decoding, recognising the format, reading, and saving."""
