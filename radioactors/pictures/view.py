"""A scene, with the user's options checked against it."""

from typing import NamedTuple, Self

from radioactors.pictures.colorings import Coloring, coloring, usual_coloring
from radioactors.pictures.options import ViewOptions
from radioactors.pictures.scene import Reception, Scene
from radioactors.support.errors import InputError, unknown


class View(NamedTuple):
    """A scene, with the colouring, the tree and the node that the options select."""

    scene: Scene
    options: ViewOptions
    coloring: Coloring | None
    tree: list[Reception]
    why: int | None

    @classmethod
    def of(cls, scene: Scene, options: ViewOptions) -> Self:
        if (options.round or 0) > scene.last_round:
            raise InputError(f"there is no round {options.round}; the last is {scene.last_round}")
        if options.tree is not None and options.tree not in scene.trees:
            raise unknown("procedure", options.tree, scene.trees)
        color = options.color or usual_coloring(scene)
        return cls(
            scene,
            options,
            coloring(scene, color) if color and color != "state" else None,
            [] if options.tree is None else scene.trees[options.tree],
            None if options.why is None else scene.find(options.why),
        )

    @property
    def round(self) -> int:
        return self.scene.last_round if self.options.round is None else self.options.round
