"""Every analysis that applies to one source."""

import numpy as np

from epiperc.analysis import comparing, describing, predicting, risks, sweeping
from epiperc.analysis.study import Study
from epiperc.errors import EpipercError
from epiperc.results.decisions import Report
from epiperc.results.epidemics import Sweep

_POINTS = 41
_SIMULATED = range(5, _POINTS, 5)


def report(study: Study) -> Report:
    """People's risks are left out unless the network is the user's own."""
    prediction, runs = predicting.predict(study), study.arguments["runs"]
    description = simulation = risk = comparison = None
    if not study.is_well_mixed:
        from epiperc.analysis.simulating import simulate

        description, simulation = describing.describe(study), simulate(study)
    sweep = _curves(study, prediction.r0, max(1, runs // 5))
    if study.has_network and simulation and simulation.epidemics:
        risk = risks.by_simulation(study, runs)
    if study.source.strategies:
        comparison = comparing.compare(study, study.has_network)
    # The simulation's verdict settles what the prediction could only doubt.
    parts = (description, simulation or prediction, risk, comparison)
    notes = [note for part in parts if part for note in part.notes]
    if sweep is None:
        notes.append("There are no curves, as this model's R0 cannot be varied with α.")
    return Report(
        prediction=prediction,
        sweep=sweep,
        description=description,
        simulation=simulation,
        risk=risk,
        comparison=comparison,
        seed=simulation.seed if simulation else None,
        notes=study.notes(*notes),
        inputs=study.inputs(),
    )


def _curves(study: Study, r0: float, runs: int) -> Sweep | None:
    """R0 from 0 to well past the model's, or as much of that as any α reaches."""
    scale = study.alpha if 0 < study.alpha < 1e100 else 1.0
    try:
        least, most = study.theory.r0(scale * np.array([1e-12, 1e12])).tolist()
    except EpipercError:
        return None  # A custom rule need only be a probability at its own α.
    low, high = (0.0 if least < 1e-6 else 1.001 * least), min(max(4.0, 1.6 * r0), 0.99 * most)
    if low >= high:
        return None
    simulated = () if study.is_well_mixed else _SIMULATED
    return sweeping.sweep(study, "r0", np.linspace(low, high, _POINTS), simulated, runs)
