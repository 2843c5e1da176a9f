"""``radioactors list``."""

from radioactors.cli.flags import AsJson
from radioactors.cli.plumbing import print_json
from radioactors.support.display import table


def list_everything(as_json: AsJson = False) -> bool:
    """List the algorithms, the network specs and the file formats."""
    from radioactors.algorithms.catalog import ALGORITHMS
    from radioactors.experiments.scheme import Scheme
    from radioactors.networks.loading import FORMATS
    from radioactors.networks.specs import FAMILIES

    algorithms = [
        {
            "name": name,
            "task": algorithm.task,
            "label_bits": algorithm.label.label_bits,
            "rounds": algorithm.label.bound.formula,
            "summary": algorithm.summary,
        }
        for name, algorithm in ALGORITHMS.items()
        if isinstance(algorithm.label, Scheme)
    ]
    families = {family.usage: family.summary for family in FAMILIES.values()}
    if as_json:
        print_json({"algorithms": algorithms, "networks": families, "formats": FORMATS})
        return True
    heading = ("ALGORITHM", "TASK", "LABEL BITS", "ROUNDS", "")
    print(table([heading, *(tuple(algorithm.values()) for algorithm in algorithms)]))
    print("lg, x: the bit lengths of n and Δ; ecc: the greatest distance from the root\n")
    print(table([("NETWORK", ""), *families.items()]))
    print(f"\nFORMATS\n{', '.join(FORMATS)}")
    return True
