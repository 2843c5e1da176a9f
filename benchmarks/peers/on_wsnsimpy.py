"""A flood on wsnsimpy's plain nodes, with the simulator not paced to the wall clock."""

from wsnsimpy import wsnsimpy


class Flooder(wsnsimpy.Node):
    """A node that passes on the first message that it receives."""

    tx_range = 1.1
    message = None

    def run(self):
        if self.id == 0:
            self.on_receive(None, "hello")

    def on_receive(self, sender, message):
        if self.message is None:
            self.message = message
            self.send(wsnsimpy.BROADCAST_ADDR, message)


simulator = wsnsimpy.Simulator(until=10, timescale=0)
for place in range(32 * 32):
    simulator.add_node(Flooder, divmod(place, 32))


def flood():
    simulator.run()
    return [node.message for node in simulator.nodes]
