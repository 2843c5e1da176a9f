"""The `lockstep` runtime: the medium resumes the coroutines itself."""

from radioactors.medium.hosts import Hosts
from radioactors.medium.rules import Medium


def drive(medium: Medium, hosts: Hosts) -> None:
    batch = medium.begin()
    while batch.nodes:
        batch = medium.advance(batch, hosts.resume_all(batch.nodes, batch.replies))
