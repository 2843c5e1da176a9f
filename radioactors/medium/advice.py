"""What to write instead, for what a node program asks of its radio in vain."""

from difflib import get_close_matches

_MEMBERS = ("round", "input", "random", "transmit", "listen", "receive", "sleep", "note")
_ADVICE = {
    "id name node node_id uid index identifier address label": (
        "a node has no name; let the oracle write one into its label, or draw one with "
        "`radio.random.getrandbits(64)`"
    ),
    "neighbors neighbours degree links edges graph network": (
        "a node does not know its neighbours; learn of them with `await radio.listen()`, or let "
        "the oracle put what is needed into the label"
    ),
    "n size nodes": "a node does not know n; put it into the label, or declare a parameter `*, n`",
    "send broadcast emit send_to beep write": (
        "write `await radio.transmit(message)`, which goes to all neighbours"
    ),
    "recv read hear get": "write `await radio.listen()`, or `await radio.receive()` to wait",
    "wait idle": "write `await radio.sleep(radio.round + k)`",
    "time now clock": "write `radio.round`",
    "params parameters": "declare a parameter as in `async def node(radio, label, *, p=0.5)`",
}


def advice_on(member: str) -> str:
    for names, advice in _ADVICE.items():
        if member in names.split():
            return f"there is no radio.{member}: {advice}"
    if close := get_close_matches(member, _MEMBERS, n=1):
        return f"there is no radio.{member}; did you mean radio.{close[0]}?"
    return f"there is no radio.{member}; a radio has {', '.join(_MEMBERS)}"
