"""What the headings of well tables mean, and what kind of table they make."""

import functools
import re

from seisviz.formats.text.headings import unit_of, words_of
from seisviz.formats.text.records import Vocabulary

_SUBSEA = r"(ss|sub ?sea|msl|srd|below (mean )?sea level|below msl)"
_AZIMUTH = r"(az|azi|azim|azm|azimuth|hazi|bearing|direction|dir)"
_HEAD = r"((well ?)?(head )?|surface |surf |top ?hole |utm ?|map |shl )"
_ROLES = {
    "well": r"well ?(name|id|identifier|no|number|bore|bore name)?( well name)?"
    r"|bore ?hole( name| id)?|hole ?id",
    "identifier": r"uwi|api( number| no)?|id",
    "top": r"(well |formation )?(tops?|markers?|picks?|formations?|fm|surface|horizon|zone|strat unit)"
    r"( name)?",
    "name": r"name",
    "md": r"(top |pick )?(md|measured depth|meas depth|depth md|ahd|along hole depth|md ?(rkb|kb|rt)|mdepth)",
    "depth": r"(top )?(depth|dept)",
    "tvdss": rf"(tvd|depth|z|true vertical depth) ?{_SUBSEA}|{_SUBSEA} ?(tvd|depth)|subsea",
    "tvd": r"tvd ?(rkb|kb|rt)?|(true )?vertical depth",
    "z": r"z|elev|elevation",
    "td": r"td( md)?|total depth( md)?|max md|bottom (md|depth)",
    "datum": r"(e?r?kb|kelly bushing|e?df|rt|rte|kbe|rotary table|(well )?datum)"
    r"( elev| elevation| height| value)?|(elev|elevation) (kb|df|rt)|reference elevation",
    "inclination": r"inc|incl|inclin|inclination|dev|devi|deviation|drift|angle|hole angle",
    "dip": r"(true |fracture )?dip( angle| magnitude)?",
    "grid_azimuth": rf"{_AZIMUTH} (gn|grid|grid north)|grid {_AZIMUTH}",
    "azimuth": rf"(dip ?|hole |true |fracture )?{_AZIMUTH}( tn| true| true north)?",
    "strike": r"(fracture )?strike",
    "dx": r"dx|x ?offset|offset x|e ?w|east west|east offset|offset east|e w offset",
    "dy": r"dy|y ?offset|offset y|n ?s|north south|north offset|offset north|n s offset",
    "x": rf"{_HEAD}(x|east|easting)( coord| coordinate| utm)?",
    "y": rf"{_HEAD}(y|north|northing)( coord| coordinate| utm)?",
    "twt": r"twtt?( picked| time)?|time twt|(two|2) ?way( travel)?( ?time)?",
    "owt": r"owtt?( picked| time)?|time owt|(one|1) ?way( travel)?( ?time)?",
    "time": r"(travel ?)?time|t",
}
_FILLERS = {"deg", "degs", "degree", "degrees", "dega", "rad", "radians", "in", "us"}
DEPTHS = ("md", "tvdss", "tvd", "z", "depth")
"""From the surest to the vaguest."""
TIMES = ("twt", "owt", "time")
NAMES = ("top", "name", "well", "identifier")


@functools.lru_cache(4096)
def role_of(heading: str) -> str | None:
    if len(heading) > 80:
        return None
    # Brackets may hold the meaning, as in "Depth (TVDSS)", or only a remark.
    for text in heading, re.sub(r"[(\[].*", "", heading):
        words = " ".join(word for word in words_of(text) if not unit_of(word) and word not in _FILLERS)
        if role := next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, words)), None):
            return role
    return None


def kind_of(roles: set[str], one_row_a_well: bool = False) -> str | None:
    has_depth, has_md = bool(roles & set(DEPTHS)), bool(roles & {"md", "depth"})
    has_azimuth, is_placed = bool(roles & {"azimuth", "grid_azimuth"}), roles >= {"x", "y"}
    is_named = bool(roles & {"well", "identifier", "name"})
    names_tops = "top" in roles or roles >= {"name", "well"}
    if is_placed and is_named and one_row_a_well and (roles & {"datum", "td"} or not names_tops):
        return "heads"
    if has_md and "inclination" in roles and has_azimuth:
        return "path"
    if has_depth and (names_tops or "name" in roles and not is_placed and "dip" not in roles):
        return "tops"
    if has_depth and "dip" in roles and (has_azimuth or "strike" in roles):
        return "fractures"
    if has_depth and roles & set(TIMES):
        return "shots"
    if roles & {"tvdss", "tvd", "z", "depth"} and (is_placed or roles >= {"dx", "dy"}):
        return "path"
    if is_placed and is_named:
        return "heads"
    if has_md:
        return "logs"
    return "heads" if is_named else None


def _reworded(headings: list[str]) -> list[str]:
    """Petrel puts a type before some. Beside a Base, Top is a depth rather than a name."""
    headings = [re.sub(r"^(FLOAT|STRING|INT|BOOL),", "", heading) for heading in headings]
    if any(re.fullmatch(r"(base|bottom)\s*([(\[].*)?", each, re.IGNORECASE) for each in headings):
        return [re.sub(r"(?i)^top(?=\s*($|[(\[]))", "Top depth", heading) for heading in headings]
    return headings


VOCABULARY = Vocabulary(role_of, lambda roles: kind_of(roles) is not None, NAMES, _reworded)
