"""The window with 1,000 faults and 1,000 wells: `python tests/benchmarks/contents_tree.py`.

For each edit it prints the median processor time of the GUI thread, in the tree and up to the finished frame.
"""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

COUNT = 1000


def main(folder):
    os.environ["SEISVIZ_SETTINGS"] = str(folder)
    sys.path.insert(0, str(Path(__file__).parents[1]))
    import many_objects
    from landscape import landforms, saved
    from seisviz_app.panels.tree import Tree
    from window_clock import Bench

    in_tree = []

    def refresh(tree, plain=Tree.refresh):
        start = time.thread_time()
        plain(tree)
        in_tree.append(time.thread_time() - start)

    Tree.refresh, many_objects.COUNT = refresh, COUNT
    app = Bench().app.open(saved(landforms(), folder / "cube.sgy"))
    session, faults, wells = app.session, app.contents.group("faults"), app.contents.group("wells")
    session.edit(many_objects.with_many_objects(session.workspace, session.plan.geometry))
    app.settle()
    scroll = app.contents.tree.verticalScrollBar()
    edits = {
        "Scroll": lambda n: scroll.setValue(300 * n + 1),
        "Select a fault": lambda n: session.select_several("faults", [n]),
        "Select every fault": lambda n: session.select_several("faults", range(n, COUNT)),
        "Tick a fault": lambda n: faults.change([n], visible=False),
        "Tick a well": lambda n: wells.change([n], visible=False),
        "Rename a fault": lambda n: faults.rename(n, f"Renamed {n}"),
        "Move the first fault to the end": lambda n: faults.move([0], COUNT),
        "Remove the first well": lambda n: wells.remove([0]),
    }
    for title, edit in edits.items():
        times = []
        for number in range(3):
            in_tree.clear()
            start = time.thread_time()
            edit(number)
            app.settle()
            times.append((sum(in_tree), time.thread_time() - start))
        tree, whole = (1000 * statistics.median(each) for each in zip(*times, strict=True))
        print(f"{title}: {tree:.0f} ms in the tree, {whole:.0f} ms in all", flush=True)
    app.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
