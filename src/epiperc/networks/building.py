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
    bits = len(labels).bit_length()
    keys, backward, totals = _sorted_pairs(sources, targets, weights, kept, bits)
    with np.errstate(over="ignore"):
        if totals is not None and not np.isfinite(2 * totals.sum()):
            raise EpipercError(f"{name}: the weights are too large to add up; rescale them.")
    first = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    repeats = len(keys) - int(np.count_nonzero(first))
    mirrored = 0 < len(keys) <= 2 * repeats and _both_ways(backward, totals, np.flatnonzero(first))
    if mirrored and times is not None:
        mirrored = _simultaneous(sources[kept], targets[kept], times[kept])
    if totals is not None or times is not None:
        totals = _added_up(totals, first, backward if mirrored else None)
    if repeats:
        keys = keys[first]

    if mirrored:
        notes.append("Every contact is listed both ways, and counts once.")
        repeats = len(backward) // 2 - len(keys)
    elif directed:
        notes.append("The source is directed; each link was taken as a contact both ways.")
    if repeats > 0:
        effect = "" if totals is None else ", adding up their weights"
        notes.append(f"Merged {counted(repeats, 'repeat')} of a pair already listed{effect}.")
    size = f"{counted(len(labels), 'person', 'people')} and {counted(len(keys), 'contact')}"
    higher = _low_bits(keys, bits, np.int32)
    keys >>= bits
    return Network(
        labels,
        keys.astype(np.int32),
        higher,
        totals,
        (f"Read {name} as {reading}: {size}.", *notes),
        name,
    )


def _added_up(weights: Floats | None, first: Array, mirror_images: Array | None) -> Floats:
    """Each pair's total weight, or its number of records, without any mirror images."""
    if weights is None:
        bounds = np.flatnonzero(np.r_[first, True])
        records: Floats = np.subtract(bounds[1:], bounds[:-1], dtype=float)
        return records if mirror_images is None else records / 2
    if mirror_images is not None:
        weights[mirror_images] = 0
    totals = weights[first]
    # The n-th repeat, in row r, belongs to pair r − n.
    repeats = np.flatnonzero(~first)
    np.add.at(totals, repeats - np.arange(1, len(repeats) + 1), weights[repeats])
    return totals


def _low_bits(keys: Array, bits: int, dtype: type[np.integer]) -> Array:
    """The last `bits` of each key, without a temporary array as large as the keys."""
    low: Array = keys.astype(dtype)
    low &= 2**bits - 1
    return low


def _sorted_pairs(
    sources: Array, targets: Array, weights: Floats | None, kept: Array, bits: int
) -> tuple[Array, Array, Floats | None]:
    """Sorted keys of the kept pairs' lower and higher ends; which ran backward; their weights."""
    keys = np.minimum(sources, targets, dtype=np.int64)
    keys <<= bits
    keys |= np.maximum(sources, targets)
    # What is dropped sorts to the end, which saves a copy of every column.
    count = np.count_nonzero(kept)
    keys[~kept] = 2 ** (2 * bits) - 1
    if weights is None:
        backward = _sort_with(keys, sources > targets, 1)
        return keys[:count], backward[:count].astype(bool), None
    row_bits = len(keys).bit_length()
    if 2 * bits + row_bits <= 64:
        rows = _sort_with(keys, np.arange(len(keys), dtype=np.uint32), row_bits)
    else:
        rows = np.argsort(keys)
        keys = keys[rows]
    return keys[:count], (sources > targets)[rows[:count]], weights[rows[:count]]


def _sort_with(keys: Array, riders: Array, bits: int) -> Array:
    """Sort `keys` in place, and give `riders` in their new order.

    Sorting values is several times as fast as `argsort`, so each rider travels in its key's
    low `bits`.
    """
    packed = keys.view(np.uint64)
    packed <<= bits
    packed |= riders
    packed.sort()
    riders = _low_bits(packed, bits, np.uint8 if bits <= 8 else np.int32)
    packed >>= bits
    return riders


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
