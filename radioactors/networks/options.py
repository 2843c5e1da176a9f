"""The options that settle how a file is read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from radioactors.networks.limits import Limits
from radioactors.support.errors import InputError, require_integer


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """`load_network` describes each of these."""

    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    skip_lines: int = 0
    columns: Sequence[str | int] | None = None
    range: float | None = None
    largest_component: bool = False
    limits: Limits = Limits()  # noqa: RUF009 - frozen

    def __post_init__(self) -> None:
        require_integer("--skip-lines", self.skip_lines, minimum=0)
        if self.range is not None and not 0 < self.range < math.inf:
            raise InputError(f"--range must be a positive distance, not {self.range}")
        if isinstance(self.columns, str):
            object.__setattr__(self, "columns", self.columns.split(","))
