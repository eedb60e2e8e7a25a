"""Parameters as they are typed: KEY=VALUE."""

from collections.abc import Iterable

from seisviz.survey.errors import SeisvizError


def settings_from(texts: Iterable[str]) -> dict[str, str]:
    pairs = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not key or not equals:
            raise SeisvizError(f"Cannot read the setting {text!r}. Give KEY=VALUE, such as alpha=0.5.")
        pairs[key.strip()] = value.strip()
    return pairs
