"""Turn a list of pairs into a network: what repeats, self-contacts and zero weights mean."""

from collections.abc import Sequence

import numpy as np

from epiperc import limits
from epiperc.arrays import Array, Floats
from epiperc.errors import EpipercError, counted
from epiperc.networks.labels import Labels
from epiperc.networks.network import Network


def build_network(
    labels: Labels,
    sources: Array,
    targets: Array,
    weights: Floats | None = None,
    *,
    name: str,
    reading: str,
    notes: Sequence[str] = (),
    times: Array | None = None,
    directed: bool | None = None,
) -> Network:
    """The network of pairs of positions in `labels`, with notes on what was merged or dropped.

    With `times` and no weights, a contact's weight is its number of records. `directed` is what
    the source says of itself, if anything. Weights have been checked by the caller.
    """
    if not len(labels):
        raise EpipercError(f"{name} has no people and no contacts; check that it is the right one.")
    limits.check("people", len(labels), limits.PEOPLE, name)
    limits.check("contacts", len(sources), limits.CONTACTS, name)
    notes = list(notes)
    kept = sources != targets
    if loops := len(kept) - int(np.count_nonzero(kept)):
        notes.append(f"Dropped {counted(loops, 'self-contact')}; the people are kept.")
    if weights is not None and (zeros := int(np.count_nonzero(kept & (weights == 0)))):
        notes.append(f"Dropped {counted(zeros, 'contact')} of weight 0; the people are kept.")
        kept &= weights != 0
    if not kept.all():
        sources, targets = sources[kept], targets[kept]
        weights, times = (None if column is None else column[kept] for column in (weights, times))

    keys, order = _sorted_keys(sources, targets, len(labels), weights is not None)
    backward = (keys & 1).astype(bool)
    keys >>= 1
    starts = np.flatnonzero(np.r_[True, keys[1:] != keys[:-1]][: len(keys)])
    repeats = len(keys) - len(starts)
    totals = None if weights is None else weights[order]
    if totals is None and times is not None:
        totals = np.ones(len(keys))
    mirrored = 0 < len(starts) <= repeats and _both_ways(backward, totals, starts)
    if mirrored and times is not None:
        mirrored = _simultaneous(sources, targets, times)
    if repeats:
        keys = keys[starts]
        if totals is not None:
            totals = np.add.reduceat(
                np.where(backward, 0.0, totals) if mirrored else totals, starts
            )
    if totals is not None and not np.isfinite(totals.sum()):
        raise EpipercError(f"{name}: the weights are too large to add up; rescale them.")

    if mirrored:
        notes.append("Every contact is listed both ways, and counts once.")
        repeats = len(backward) // 2 - len(starts)
    elif directed:
        notes.append("The source is directed; each link was taken as a contact both ways.")
    if repeats > 0:
        effect = "" if totals is None else ", adding up their weights"
        notes.append(f"Merged {counted(repeats, 'repeat')} of a pair already listed{effect}.")
    size = f"{counted(len(labels), 'person', 'people')} and {counted(len(keys), 'contact')}"
    bits = len(labels).bit_length()
    return Network(
        labels,
        (keys >> bits).astype(np.int32),
        (keys & (2**bits - 1)).astype(np.int32),
        totals,
        (f"Read {name} as {reading}: {size}.", *notes),
        name,
    )


def _sorted_keys(
    sources: Array, targets: Array, people: int, with_order: bool
) -> tuple[Array, Array | None]:
    """Sorted keys that hold each pair's lower end, higher end and direction, and their rows."""
    bits, row_bits = people.bit_length(), len(sources).bit_length()
    keys = np.minimum(sources, targets).astype(np.int64)
    keys <<= bits
    keys |= np.maximum(sources, targets)
    keys <<= 1
    keys |= sources > targets
    if not with_order:
        keys.sort()
        return keys, None
    # Sorting values is several times as fast as `argsort`, so the row number rides in the low
    # bits, in place of what does not fit. A stable sort then has little left to do.
    spare = max(0, 2 * bits + 1 + row_bits - 63)
    order = keys >> spare
    order <<= row_bits
    order |= np.arange(len(keys))
    order.sort()
    order &= 2**row_bits - 1
    keys = keys[order]
    if spare:
        rest = np.argsort(keys, kind="stable")
        return keys[rest], order[rest]
    return keys, order


def _both_ways(backward: Array, weights: Floats | None, starts: Array) -> bool:
    """Whether every pair is listed in both directions, with equal weights."""
    amounts = np.ones(len(backward)) if weights is None else weights
    there = np.add.reduceat(np.where(backward, 0.0, amounts), starts)
    back = np.add.reduceat(np.where(backward, amounts, 0.0), starts)
    if weights is None:
        return bool(there.all() and back.all())
    return np.allclose(there, back, rtol=1e-12, atol=0)


def _simultaneous(sources: Array, targets: Array, times: Array) -> bool:
    """Whether every record has its mirror image at the same time."""
    there, back = np.lexsort((times, sources, targets)), np.lexsort((times, targets, sources))
    return bool((times[there] == times[back]).all() and (sources[there] == targets[back]).all())
