"""The paper's model: independent rows with one level and one scale. Nothing is taken out."""

from tvgl.models.base import Model
from tvgl.models.decomposition import Decomposition

PAPER = Model(
    "As recorded (the paper)",
    "Nothing is taken out.",
    lambda prepared, choices: Decomposition(prepared, prepared),
)
