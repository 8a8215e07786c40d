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
    return Report(
        prediction=prediction,
        sweep=sweep,
        description=description,
        simulation=simulation,
        risk=risk,
        comparison=comparison,
        seed=simulation.seed if simulation else None,
        notes=study.notes(*(note for part in parts if part for note in part.notes)),
        inputs=study.inputs(),
    )


def _curves(study: Study, r0: float, runs: int) -> Sweep | None:
    """R0 from 0 to well past the model's, as far as the network allows."""
    simulated = () if study.is_well_mixed else _SIMULATED
    try:
        top = max(4.0, 1.6 * r0)
        if not study.is_well_mixed:
            top = min(top, max(r0, 0.99 * float(study.theory.r0(np.array([np.inf]))[0])))
        values = np.linspace(0, top, _POINTS)
        study.theory.alpha_for("r0", values)
    except EpipercError:
        return None
    return sweeping.sweep(study, "r0", values, simulated, runs) if top else None
