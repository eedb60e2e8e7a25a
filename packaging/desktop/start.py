"""The script that the bundle's executable runs."""

import sys

from seisviz_app.launch import main

sys.exit(main())
