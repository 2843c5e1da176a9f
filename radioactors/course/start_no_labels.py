"""Exercise 6: an impossibility, and the way round it.

Broadcast a word of five letters with no labels and no coins.

First, see that it cannot be done. The search will tell you that no algorithm could have succeeded.
Write down why, with the help of:  radioactors indistinguishable cycle:4 --root 0

Then change the model, by passing `collision_detection=True` to `ra.Algorithm`. A listener now hears
`ra.COLLISION` where it heard silence. The twins are still twins, and their neighbour still never
receives a message from them. How can it learn the word all the same, within ecc + 150 rounds?

Test it with:  radioactors search start_no_labels.py
"""

from typing import Any

from tasks import NO_LABELS

import radioactors as ra


async def node(radio: ra.Radio, label: str) -> Any:
    message: Any = await radio.receive() if radio.input is None else radio.input
    await radio.transmit(message)
    return message


SOLUTION = ra.Algorithm("no-labels", NO_LABELS, None, node)
