"""One function for each command."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Unpack

from epiperc.analysis import comparing, describing, predicting, reporting, risks, sweeping
from epiperc.analysis.study import Study
from epiperc.api.options import Options, answer, method_of, swept
from epiperc.model.model import Model
from epiperc.results.decisions import Comparison, Report
from epiperc.results.epidemics import Bowtie, Description, Prediction, Simulation, Sweep
from epiperc.results.people import Risk


def describe(source: Any, **options: Unpack[Options]) -> Description:
    """The figures of a source, for the command line. In Python a `Network` has them itself."""
    return answer("describe", describing.describe, source, None, options)


def predict(
    source: Any,
    model: Model | None = None,
    *,
    index_cases: int | None = None,
    generations: int | None = None,
    sizes: int | None = None,
    method: str = "degrees",
    **options: Unpack[Options],
) -> Prediction:
    """The probability P and attack rate A of an epidemic, by Miller's theory.

    With f and h the generating functions of the cases caused by the index case and by a later
    case, P = 1 − f(x) at the least x = h(x). A is the same with infectivity and susceptibility
    swapped. The theory assumes a large network with few short cycles.

    Parameters
    ----------
    source
        A degree spelling such as ``"poisson:4"``, ``"well-mixed"``, the path of a network file or
        scenario, or anything that `as_network` takes. It is never modified.
    model
        The disease. Its fields may also be given as keywords, which take precedence.
    index_cases
        How many people, chosen at random, fall ill at the start. The default is 1.
    generations, sizes
        Also follow the first generations, and give the law of the smallest final sizes.
    method
        ``"degrees"`` wires the contacts at random, at a cost that does not grow with the network.
        ``"messages"`` follows the very contacts given, at a cost linear in their number.

    Other Parameters
    ----------------
    columns, unweighted, people, encoding
        How to read the source, as in `read_network`.
    degrees_column
        The source is a survey, with one person's number of contacts in each row of this column.
    nodes
        The size of the random network, where one is made. The default is 100,000.
    rng
        The seed, or a NumPy generator. The result records the seed that was used.
    workers, scheduler
        The number of threads (by default, one for each core), or a Dask address or client.
        Neither changes the answer.
    checkpoint
        A file from which a simulation resumes if it was stopped.
    output, plot
        Files for the result's table (CSV, or JSON if so named) and picture (PNG, SVG or PDF).

    Examples
    --------
    >>> result = predict("poisson:4", Model(r0=2, infectivity="0:0.5,1:0.5", rule="linear"))
    >>> round(result.probability, 3), round(result.attack_rate, 3)
    (0.398, 0.797)
    """
    return answer(
        "predict",
        predicting.predict,
        source,
        model,
        options,
        index_cases=index_cases,
        generations=generations,
        sizes=sizes,
        method=method_of(method, "degrees", "messages"),
    )


def simulate(
    source: Any,
    model: Model | None = None,
    *,
    runs: int | None = None,
    cutoff: int | None = None,
    index_cases: int | None = None,
    index: Hashable | Iterable[Hashable] | None = None,
    precision: float | None = None,
    **options: Unpack[Options],
) -> Simulation:
    """P and A from independent outbreaks, with 95% intervals and the law of the final size.

    Random traits and weights are drawn afresh in every run. A small outbreak costs only the
    contacts that it tries, and large ones are followed 64 at a time.

    Parameters
    ----------
    source, model, index_cases, **options
        As in `predict`.
    runs
        The number of outbreaks, by default 10,000. With `precision`, the most to make.
    cutoff
        An outbreak is an epidemic if it infects more people than this; by default ⌊N^(2/3)⌋.
    index
        The labels of the very people who fall ill at the start.
    precision
        Run until P's interval reaches no further than this on either side.

    Examples
    --------
    >>> result = simulate("poisson:4", Model(r0=2), nodes=10_000, runs=2000, rng=1)
    >>> round(result.probability, 1), result.theory_holds
    (0.8, True)
    """
    from epiperc.analysis import simulating

    return answer(
        "simulate",
        simulating.simulate,
        source,
        model,
        options,
        runs=runs,
        cutoff=cutoff,
        index_cases=index_cases,
        index=index,
        precision=precision,
    )


def bowtie(
    source: Any, model: Model | None = None, *, runs: int | None = None, **options: Unpack[Options]
) -> Bowtie:
    """P and A from directed percolation, in which a run answers for every index case at once.

    A run decides, for each contact and each way, whether it would pass on the infection. P is the
    share of people who lead into the largest strong component, and A the share whom it reaches.
    On a large network a few runs, each of linear cost, give narrow intervals.

    Parameters
    ----------
    source, model, **options
        As in `predict`.
    runs
        The number of percolations, by default 64.

    Examples
    --------
    >>> round(bowtie("poisson:4", Model(r0=2), nodes=10_000, rng=1).attack_rate, 1)
    0.8
    """
    from epiperc.analysis import simulating

    return answer("bowtie", simulating.bowtie, source, model, options, runs=runs)


def sweep(
    source: Any,
    model: Model | None = None,
    *,
    simulate: bool = False,
    runs: int | None = None,
    cutoff: int | None = None,
    index_cases: int | None = None,
    method: str = "degrees",
    **options: Unpack[Options],
) -> Sweep:
    """P, A and their bounds along a range of strengths.

    Parameters
    ----------
    alpha, transmissibility, r0
        One of these gives the range, as ``"START:STOP:COUNT"`` or as a list of values. It takes
        the place of the model's own strength.
    simulate
        Also simulate each point. The points share their random numbers.
    source, model, runs, cutoff, index_cases, method, **options
        As in `predict` and `simulate`.

    Examples
    --------
    >>> [round(point.probability, 2) for point in sweep("poisson:4", r0="1:3:3").points]
    [0.0, 0.8, 0.94]
    """
    strength, values = swept(options)
    given = dict(options)[strength]
    recorded: dict[str, Any] = {strength: given if isinstance(given, str) else values.tolist()}

    def analysis(study: Study) -> Sweep:
        simulated = range(len(values) if simulate else 0)
        return sweeping.sweep(study, strength, values, simulated, study.arguments["runs"])

    return answer(
        "sweep",
        analysis,
        source,
        model,
        {**options, strength: values[0]},
        simulate=bool(simulate),
        runs=runs,
        cutoff=cutoff,
        index_cases=index_cases,
        method=method_of(method, "degrees", "messages"),
        **recorded,
    )


def risk(
    source: Any,
    model: Model | None = None,
    *,
    runs: int | None = None,
    cutoff: int | None = None,
    method: str = "simulation",
    **options: Unpack[Options],
) -> Risk:
    """Each person's chance to start an epidemic, and to be infected in one.

    The means of the two are P and A. Each run tries every person as the index case, at a cost
    about linear in the contacts.

    Parameters
    ----------
    method
        ``"simulation"``, which gives standard errors, or ``"messages"`` for the theory.
    source, model, runs, cutoff, **options
        As in `predict` and `simulate`.

    Examples
    --------
    >>> star = [("hub", "a"), ("hub", "b"), ("hub", "c")]
    >>> people = risk(star, Model(transmissibility=0.5), rng=1).people
    >>> max(people, key=lambda person: person.starts_epidemic).id
    'hub'
    """

    def analysis(study: Study) -> Risk:
        if method == "messages":
            return risks.by_passing_messages(study)
        return risks.by_simulation(study, study.arguments["runs"])

    method = method_of(method, "simulation", "messages")
    return answer("risk", analysis, source, model, options, runs=runs, cutoff=cutoff, method=method)


def compare(
    source: Any,
    model: Model | None = None,
    *,
    strategies: Mapping[str, Any] | None = None,
    simulate: bool | None = None,
    runs: int | None = None,
    cutoff: int | None = None,
    index_cases: int | None = None,
    **options: Unpack[Options],
) -> Comparison:
    """Which strategy best prevents an epidemic, and which best shrinks it.

    α is solved on the baseline and held for every strategy.

    Parameters
    ----------
    strategies
        Strategies by name, besides any in a scenario. Each is a measure or a list of measures, and
        a measure is a dict of `coverage` and any of `target`, `infectivity` and `susceptibility`.
    simulate
        Simulate, with shared random numbers and an interval on each difference. This is the
        default where the network is given.
    source, model, runs, cutoff, index_cases, **options
        As in `predict` and `simulate`.

    Examples
    --------
    >>> isolate = {"coverage": 0.4, "infectivity": 0}
    >>> protect = {"coverage": 0.4, "susceptibility": 0}
    >>> result = compare("poisson:4", r0=3, strategies={"isolate": isolate, "protect": protect})
    >>> result.best_at_preventing, result.best_at_shrinking
    (('isolate',), ('protect',))
    """
    return answer(
        "compare",
        lambda study: comparing.compare(study, study.has_network if simulate is None else simulate),
        source,
        model,
        options,
        strategies,
        simulate=simulate,
        runs=runs,
        cutoff=cutoff,
        index_cases=index_cases,
    )


def report(
    source: Any,
    model: Model | None = None,
    *,
    strategies: Mapping[str, Any] | None = None,
    runs: int | None = None,
    cutoff: int | None = None,
    index_cases: int | None = None,
    **options: Unpack[Options],
) -> Report:
    """Every analysis that applies, for one self-contained HTML page.

    Parameters
    ----------
    output
        The page's file. The result's `to_html` gives the same as text.
    source, model, strategies, runs, cutoff, index_cases, **options
        As in `predict`, `simulate` and `compare`.

    Examples
    --------
    >>> report("well-mixed", Model(r0=2)).to_html().startswith("<!doctype html>")
    True
    """
    return answer(
        "report",
        reporting.report,
        source,
        model,
        options,
        strategies,
        runs=runs,
        cutoff=cutoff,
        index_cases=index_cases,
    )
