"""P and A along a range of strengths."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from epiperc.analysis.predicting import assumptions, by_degrees, by_messages
from epiperc.analysis.study import Study
from epiperc.arrays import Floats
from epiperc.errors import EpipercError
from epiperc.results.epidemics import Prediction, Sweep


def sweep(
    study: Study, strength: str, values: Floats, simulated: Sequence[int], runs: int
) -> Sweep:
    """The theory at each value, and `runs` outbreaks at the positions in `simulated`.

    All points share their random numbers, so each is what `simulate` gives for the same seed.
    """
    alphas = study.alphas_for(strength, values)
    notes = assumptions(study)
    if study.arguments.get("method") == "messages":
        points = [replace(by_messages(study, alpha)[0], people=None) for alpha in alphas.tolist()]
        critical = None
    else:
        points, critical = list(by_degrees(study, alphas)), _critical(study, strength)
    for count, at in enumerate(simulated, 1):
        label = f"Simulating point {count} of {len(simulated)}"
        points[at] = _with_simulation(study, points[at], float(alphas[at]), runs, label)
    if any(point.simulated and "near the cutoff" in str(point.simulated.notes) for point in points):
        notes.append(
            "Near the threshold many outbreaks end near the cutoff, so the simulated points there "
            "depend on it, and lie off the theory's curves."
        )
    return Sweep(
        strength=strength,
        values=tuple(values.tolist()),
        critical_value=critical,
        points=tuple(points),
        seed=study.seed if simulated else None,
        notes=study.notes(*notes),
        inputs=study.inputs(),
    )


def _with_simulation(
    study: Study, point: Prediction, alpha: float, runs: int, label: str
) -> Prediction:
    from epiperc.analysis.simulating import index_cases_of, outbreaks_at

    result = outbreaks_at(study, alpha, runs, index_cases_of(study), point, label=label)
    own = tuple(note for note in result.notes if note not in study.notes())
    return replace(point, simulated=replace(result, theory=None, notes=own))


def _critical(study: Study, strength: str) -> float | None:
    if strength == "r0":
        return 1.0
    try:
        alphas = study.theory.alpha_for("r0", np.ones(1))
    except EpipercError:
        return None
    values = alphas if strength == "alpha" else study.theory.outcomes(alphas).mean_transmissibility
    return None if values is None else float(values[0])
