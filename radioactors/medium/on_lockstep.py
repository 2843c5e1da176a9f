"""The `lockstep` runtime: the medium resumes the coroutines itself."""

from radioactors.medium.hosts import Hosts
from radioactors.medium.rules import Batch, Medium


def drive(medium: Medium, hosts: Hosts) -> None:
    batch: Batch | None = medium.begin()
    while batch:
        batch = medium.advance(batch, list(map(hosts.resume, batch.nodes, batch.replies)))
