"""`python -m seisviz` is the `seisviz` command."""

import importlib
import sys

if __name__ == "__main__":
    # By name, because the library itself must never depend on the app.
    sys.exit(importlib.import_module("seisviz_app.launch").main())
