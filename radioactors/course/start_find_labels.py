"""Exercise 3: no oracle to write.

Write only the node program of a broadcast, and let the search find the labels. Each is "", "0" or
"1". Below, a node waits for a round if its label is "1", and the other two labels mean the same. On
some small networks, no labeling serves that. Look at the smallest, and give the third label a
meaning, so that every network of up to 7 nodes has labels that take at most ecc + 2 rounds.

Test it with:  radioactors search start_find_labels.py --find-labels ,0,1
"""

from typing import Any

from tasks import FEW_LABELS

import radioactors as ra


async def node(radio: ra.Radio, label: str) -> Any:
    message: Any = await radio.receive() if radio.input is None else radio.input
    if label == "1":
        await radio.sleep(radio.round + 1)
    await radio.transmit(message)
    return message


SOLUTION = ra.Algorithm("few-labels", FEW_LABELS, None, node)
