"""``radioactors list``."""

from radioactors.cli.common import print_json
from radioactors.cli.flags import AsJson
from radioactors.support.display import table

_MEASURED = " *"


def list_everything(as_json: AsJson = False) -> bool:
    """List the algorithms, tasks, channels, network specs and file formats."""
    from radioactors.algorithms.catalog import ALGORITHMS, MEAN_ROUNDS
    from radioactors.algorithms.theorems import stated, theorems_of
    from radioactors.medium.channels.specs import SUMMARIES
    from radioactors.networks.specs import COLLECTIONS, FAMILIES
    from radioactors.readers.detection import FORMATS
    from radioactors.tasks.catalog import TASKS

    algorithms = [
        {
            "name": name,
            "task": algorithm.task,
            "label_bits": stated(algorithm, "label_bits"),
            "rounds": stated(algorithm, "rounds") or MEAN_ROUNDS[name],
            "summary": algorithm.summary,
            "claims": [theorem.to_dict() for theorem in theorems_of(algorithm)],
        }
        for name, algorithm in ALGORITHMS.items()
    ]
    others = {
        "tasks": {name: task.goal.replace("{n}", "n") for name, task in TASKS.items()},
        "channels": SUMMARIES,
        "networks": {family.usage: family.summary for family in FAMILIES.values()}
        | {"edges:0-1,1-2": "just these edges"}
        | {f"{name}:N": summary for name, summary in COLLECTIONS.items()},
    }
    if as_json:
        print_json({"algorithms": algorithms, **others, "formats": FORMATS})
        return True
    rows = [
        (
            name,
            algorithm.task,
            stated(algorithm, "label_bits", _MEASURED),
            stated(algorithm, "rounds", _MEASURED) or MEAN_ROUNDS[name],
            stated(algorithm, "failure"),
            algorithm.summary,
        )
        for name, algorithm in ALGORITHMS.items()
    ]
    print(table([("ALGORITHM", "TASK", "LABEL BITS", "ROUNDS", "FAILURE", ""), *rows]))
    print("lg, x: the bit lengths of n and Δ; ecc: the greatest distance from the root")
    print(
        "A label's length may say something too: up to 3 bits are 15 labels, and exactly 3 are 8."
    )
    print("A bound with a * is only measured, not proved. The classics' rounds are means.\n")
    for kind, entries in others.items():
        print(table([(kind[:-1].upper(), ""), *entries.items()]), end="\n\n")
    print(f"FORMATS\n{', '.join(FORMATS)}")
    return True
