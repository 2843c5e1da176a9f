"""Mark a folder of solutions. This is ``radioactors mark``, which has more options.

    python scenarios/marking.py FOLDER --task broadcast --output marks

It is no sandbox: the solutions run as you, and can do whatever you can. See docs/teaching.md.
"""

import argparse
import sys

from radioactors.cli import main

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("folder", help="the solutions")
    add("--task", required=True, help="a built-in task, or file.py:OBJECT")
    add("--output", default="output", help="the folder to save in")
    add("--network", help="on which rounds and labels are measured and audited")
    add("--among", nargs="+", default=[], help="search only these families, such as complete")
    add("--nodes", help="the most nodes in the search")
    add("--runs", help="the random networks in the search")
    add("--channel", help="the channel of the exercise")
    add("--collision-detection", action="store_true", help="allow it")
    add("--seconds", help="the most time for one solution")
    add("--claim", action="append", default=[], help="a budget; may be repeated")
    given, others = parser.parse_known_args()
    chosen = vars(given)
    sys.argv[1:] = ["mark", chosen.pop("folder"), *others]
    sys.argv += ["--collision-detection"] if chosen.pop("collision_detection") else []
    for name, value in chosen.items():
        values = value if isinstance(value, list) else [] if value is None else [value]
        sys.argv += [f"--{name}={each}" for each in values]
    main()
