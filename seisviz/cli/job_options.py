"""Flags of the commands that work through a survey: which part, and with how much of the machine."""

import argparse


def add_job_options(parser: argparse.ArgumentParser, verb: str) -> None:
    """`verb` is what the command does to the part that `--crop` leaves."""
    add = parser.add_argument
    add(
        "--crop",
        metavar="AXIS=FIRST:LAST,...",
        help=f"{verb} only this part; AXIS is inline, crossline or z",
        action="append",
        default=[],
    )
    add("--overwrite", action="store_true", help="replace OUT if it exists")
    add("--memory", metavar="SIZE", help="the budget for caches and work in flight, such as 4GB")
    add("--threads", metavar="N", type=int, help="by default, one for each core")


def set_budget(args: argparse.Namespace) -> int | None:
    """Returns the bytes of `--memory`, if it was given."""
    from seisviz.engine.budget import budget, parse_size

    memory = None if args.memory is None else parse_size(args.memory)
    budget.set(memory, args.threads)
    return memory
