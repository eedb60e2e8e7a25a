"""Making sure that a cluster's workers can run this seisviz, before they are given work."""

import pkgutil
from typing import Any

from seisviz.survey.errors import SeisvizError

from .resume import program_version

VERSION = program_version()


def check_workers(client: Any, addresses: list[str]) -> None:
    if not addresses:
        return
    # Asked through the standard library, which is all that a worker is sure to have. The name is
    # reached through the module that does the work, so that a lack of what that imports shows too.
    question = "seisviz.batch.cluster:WORKER_VERSION"
    answers = client.run(pkgutil.resolve_name, question, workers=addresses, on_error="return")
    cure = f"Install seisviz {VERSION}, with its 'cluster' extra, in the Python that runs each worker."
    for address, answer in answers.items():
        if isinstance(answer, OSError):  # it has left, and Dask gives its work to the others
            continue
        if isinstance(answer, AttributeError):
            raise SeisvizError(f"The worker at {address} has an older seisviz. {cure}")
        if isinstance(answer, BaseException):
            raise SeisvizError(f"The worker at {address} cannot load seisviz: {answer}. {cure}")
        if answer != VERSION:
            raise SeisvizError(
                f"The worker at {address} has seisviz {answer}, but this has {VERSION}. {cure}"
            )
