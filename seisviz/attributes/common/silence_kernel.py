"""Finding the runs of zeros down a block's traces."""

from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.lanes import LANES, anywhere, spread
from seisviz.simd.memory import Pointer, load, pointer
from seisviz.survey.volume import Floats


def fill_silence(values: Floats, block: Floats, zeros: int, blanks: int, fill: float) -> None:
    """Fill where `block` has so many `zeros` in a row, within so many `blanks`: zeros or nulls.

    `block` is taller than `values` by `blanks - 1` samples at each end.
    """
    _fill(pointer(values), pointer(block), block.size, block.shape[2], zeros, blanks, fill)


@inlined
def _may_start_run(samples: Pointer, zeros: int) -> bool:
    total = spread(0)
    for ahead in range(zeros):
        total += abs(load(samples, ahead))
    return anywhere(total == 0)


@inlined
def _is_blank(sample: float) -> bool:
    return not abs(sample) > 0


@inlined
def _fill_trace(values: Pointer, trace: Pointer, height: int, zeros: int, blanks: int, fill: float) -> None:
    halo, top = blanks - 1, 0
    while top < height:
        bottom = top
        while bottom < height and _is_blank(trace[bottom]):
            bottom += 1
        run = 0
        for sample in range(top, bottom if bottom - top >= blanks else top):
            run = run + 1 if trace[sample] == 0 else 0
            for silent in range(sample + 1 - zeros, sample + 1):
                if run >= zeros and halo <= silent < height - halo:
                    values[silent - halo] = fill
        top = bottom + 1


@kernel
def _fill(
    values: Pointer, block: Pointer, size: int, height: int, zeros: int, blanks: int, fill: float
) -> None:
    # Most traces have no zeros in a row, which sixteen samples at a time soon show.
    for trace in range(size // height):
        start = trace * height
        suspect = start + height + LANES + zeros > size
        for top in range(0, 0 if suspect else height, LANES):
            suspect |= _may_start_run(block + (start + top), zeros)
        if suspect:
            _fill_trace(
                values + trace * (height - 2 * (blanks - 1)), block + start, height, zeros, blanks, fill
            )
