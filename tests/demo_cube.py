"""The demo survey in memory, made once for all the tests."""

import functools

from seisviz.demo.survey import generate

demo_volume = functools.cache(generate)
