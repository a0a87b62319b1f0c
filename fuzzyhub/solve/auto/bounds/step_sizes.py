"""How each kind of relaxation steps, for a step of 1. The leak is the most that it may be."""

from fuzzyhub.solve.kernels.opening import StepSizes

# Rank prices swing against a blend's inertia, so ranked rows pick. The slope's step is shared among the rows.
PICKING_ROWS = StepSizes(
    second=1.0,
    first=2.3,
    rise=5.0,
    slope=80.0,
    price=0.5,
    decay=0.96,
    steps=28,
    memory=0.85,
    leak=0.007,
    damping=0.1,
    blends=False,
)
BLENDING_ROWS = PICKING_ROWS._replace(first=10.0, rise=1.0, slope=40.0, memory=0.6, leak=0.003, blends=True)
# Picks among pairs of hubs jitter, so their steps must shrink further before the bound is taken.
PICKING_LANES = PICKING_ROWS._replace(second=2.2, steps=58, leak=0.003)
BLENDING_LANES = PICKING_ROWS._replace(second=12.0, price=2.5, memory=0.0, leak=0.0, blends=True)
