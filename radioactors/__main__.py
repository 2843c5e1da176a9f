"""``python -m radioactors``."""

from radioactors.cli import main

if __name__ == "__main__":
    main()
