"""Random networks for users."""

from typing import Any

from epiperc import limits
from epiperc.analysis.seeds import Seed
from epiperc.analysis.study import NODES, Study
from epiperc.errors import EpipercError, whole
from epiperc.networks.network import Network
from epiperc.readers.sources import load_source


def random_network(degrees: Any, *, nodes: int = NODES, rng: Seed = None) -> Network:
    """One random network, in time proportional to its size.

    Poisson degrees give an Erdős–Rényi network. Any other law, or groups, give the Molloy–Reed
    configuration model, from which self-contacts and repeats are dropped.

    Parameters
    ----------
    degrees
        A spelling such as ``"poisson:4"``, a dict of degree to share, a sample of degrees, a
        discrete ``scipy.stats`` distribution, or the path of a scenario with groups.
    nodes
        The number of people, who are labelled 0, 1, 2, ...
    rng
        The seed. It gives the network that the commands make with the same seed.

    Examples
    --------
    >>> random_network("regular:1", nodes=10, rng=1)
    <Network of 10 people and 5 contacts>
    """
    source = load_source(degrees)
    if isinstance(source.contacts, Network):
        raise EpipercError(
            f"{source.name} is a network already. For a random one like it, pass its `degrees`."
        )
    arguments = {"nodes": whole("nodes", nodes, 1, limits.PEOPLE)}
    return Study("random_network", source, source.model, arguments, rng=rng).network
