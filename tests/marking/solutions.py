"""A solution to each exercise of the course, as the code that replaces the starter's."""

BROADCAST = """
import networkx as nx
def oracle(graph, root):
    return {v: f"{turn:b}" for turn, v in enumerate(nx.bfs_tree(graph, root), start=1)}
async def node(radio, label):
    message = await radio.receive() if radio.input is None else radio.input
    await radio.sleep(int(label, 2))
    await radio.transmit(message)
    return message
"""

GATHER = """
import networkx as nx
def oracle(graph, root):
    farthest_first = list(nx.bfs_tree(graph, root))[::-1]
    return {v: f"{turn:b}" for turn, v in enumerate(farthest_first, start=1)}
async def node(radio, label):
    turn = int(label, 2)
    items = {turn: radio.input}
    while radio.round < turn:
        items.update(await radio.listen() or ())
    await radio.transmit(tuple(items.items()))
    return list(items.values())
"""

FIND_LABELS = """
async def node(radio, label):
    message = await radio.receive() if radio.input is None else radio.input
    if label:
        await radio.sleep(radio.round + int(label))
        await radio.transmit(message)
    return message
"""

SIZE = """
def oracle(graph):
    ends = [v for v in graph if graph.degree[v] < 2]
    return {v: f"{v == ends[0]:d}{v == ends[-1]:d}" for v in graph}
async def node(radio, label):
    count = 1 if label[0] == "1" else 1 + await radio.receive()
    if label[1] == "0":
        await radio.transmit(count)
        while (count := -await radio.receive()) < 0:
            pass
    await radio.transmit(-count)
    return count
"""

DECAY = """
one_phase = node
async def node(radio, label):
    radio.input = await one_phase(radio, label)
    for _ in range(2 * len(label) - 1):
        await one_phase(radio, label)
    return radio.input
"""

NO_LABELS = """
async def node(radio, label):
    # Each bit is a wave of beeps, three rounds behind the last, and the first marks the start.
    number = radio.input and int.from_bytes(radio.input.encode())
    if number is None:
        await radio.receive()
    start, learnt = radio.round, 0
    await radio.transmit(True)
    for place in range(40):
        await radio.sleep(start + 3 * place + 2)
        heard = await radio.listen() is not None
        if bit := heard if number is None else number >> place & 1:
            await radio.transmit(True)
        learnt |= bit << place
    return learnt.to_bytes(5).decode()
"""

COURSE = {
    "start_broadcast.py": BROADCAST,
    "start_gather.py": GATHER,
    "start_find_labels.py": FIND_LABELS,
    "start_size.py": SIZE,
    "start_decay.py": DECAY,
    "start_no_labels.py": NO_LABELS,
}


def solved(name, starter):
    """The starter with the solution put in, just before its last line."""
    code, last_line = starter.rstrip().rsplit("\n", 1)
    if name == "start_no_labels.py":
        last_line = last_line.replace("node)", "node, collision_detection=True)")
    return f"{code}{COURSE[name]}{last_line}\n"
