"""PyDistSim's own Flood."""

from pydistsim import NetworkGenerator, Simulation
from pydistsim.demo_algorithms.broadcast import Flood

network = NetworkGenerator.generate_mesh_network(a=32, b=32)
simulation = Simulation(
    network, ((Flood, {"initial_information": "hello"}),), check_restrictions=False
)


def flood():
    simulation.run()
    return [node.memory["information"] for node in network.nodes()]
