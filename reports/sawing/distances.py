"""How far from the pith a compression specimen must be cut."""

from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import brentq

from fem.materials.library import NamedMaterial
from verification.report.figures.axes import log_ticks, look
from verification.sweeps import Sweep, sweep

SIZE = (1, 2)
ALLOWED = 0.05
ANGLES = {"T": 0, "R": 90, "45°": 45}
SCAN = 2 ** np.arange(4, -2.1, -1 / 3)
"""Distances in widths, from 16 inward."""
STEP = 0.01


class Distance(NamedTuple):
    """Beyond `value` ± `error` the modulus is within ALLOWED of straight grain's."""

    value: float
    error: float
    sign: int
    """Of the modulus's error there."""
    hump: float
    """The highest peak of the error's size further out, or 0 if it only falls."""


def ratios(wood: NamedMaterial, angles, distances, tol: float = 1e-4) -> Sweep:
    found = sweep(
        "block",
        {"angle": angles, "distance": distances},
        material=wood,
        size=SIZE,
        tol=tol,
        quantity="modulus_ratio",
        jobs=1,
    )
    assert found.met, wood.name
    return found


def least_distance(wood: NamedMaterial, angle: float) -> Distance:
    """The outermost crossing: the error can also be small, by chance, further in."""

    @cache
    def error(distance: float) -> tuple[float, float]:
        (row,) = ratios(wood, [angle], [distance], tol=1e-5).rows
        return row.value - 1, row.error

    def excess(distance: float, bars: int = 0) -> float:
        value, bar = error(distance)
        return abs(value) + bars * bar - ALLOWED

    first = next(k for k, distance in enumerate(SCAN) if excess(distance, 1) > 0)
    assert first > 0, f"{wood.name} needs a scan from further out"
    root = round(brentq(excess, SCAN[first], SCAN[first - 1], xtol=STEP / 10), 2)
    # The bar's ends lie on opposite sides of the limit, whatever the solver's error.
    widths = (k * STEP for k in count(1))
    bar = next(w for w in widths if excess(root - w, -1) > 0 > excess(root + w, 1))
    sizes = np.abs([error(distance)[0] for distance in SCAN[: first + 1]])
    hump = max(sizes[:-1][np.diff(sizes) < 0], default=0.0)
    return Distance(root, bar, int(np.sign(error(SCAN[first])[0])), hump)


def curves(wood: NamedMaterial) -> Sweep:
    return ratios(wood, ANGLES.values(), SCAN)


def curves_figure(sweeps: dict[str, Sweep]) -> Figure:
    figure = Figure(figsize=(8, 3.6))
    panels = figure.subplots(1, len(ANGLES), sharey=True)
    for k, (axes, kind) in enumerate(zip(panels, ANGLES, strict=True)):
        axes.axhspan(-100 * ALLOWED, 100 * ALLOWED, color="0.88")
        for index, (name, found) in enumerate(sweeps.items()):
            style = look(index) | {"markersize": 3}
            axes.plot(SCAN, 100 * (found.values[k] - 1), label=name, **style)
        axes.set(xscale="log", ylim=(-70, 70), title=f"{kind} specimen")
        log_ticks(axes.xaxis)
    panels[0].set_ylabel("error of the modulus (%)")
    panels[1].set_xlabel("distance of the centre from the pith, in widths")
    entries = panels[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=len(sweeps))
    return figure


def distances_figure(table: dict[str, dict[str, Distance]]) -> Figure:
    figure = Figure(figsize=(6.4, 5.6))
    axes = figure.subplots()
    names = sorted(table, key=lambda name: table[name]["T"].value)
    for index, kind in enumerate(ANGLES):
        values = [table[name][kind].value for name in names]
        axes.plot(values, names, label=kind, **look(index) | {"linestyle": ""})
    axes.set(xlabel="least distance of the centre from the pith, in widths", xlim=0)
    axes.grid(color="0.92")
    axes.legend(title="specimen", loc="lower right", frameon=True)
    return figure
