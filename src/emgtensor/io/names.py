"""What a column's name and unit say about it."""

import re

from emgtensor.core.units import in_volts
from emgtensor.io.columns import NO_UNIT, Column

OTHER_PREFIX = "other: "  # Marks a channel that is no EMG in a table that emgtensor writes, if its name would not.


def _words(pattern: str) -> re.Pattern[str]:
    """A search for the pattern as a whole word, in any letter case. Digits and underscores may touch it."""
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


EMG = re.compile(r"emg|myoware|肌电|筋電|эмг", re.IGNORECASE)
OTHER_BIOPOTENTIAL = _words(r"e[ecko]g\w*")
CLOCK = _words(
    r"time\w*|clock|date|sample[ _]?(?:index|number|no|count)|samples?$|index|idx|frames?|sub ?frame|n?seq\w*"
    r"|count(?:er)?|packet\w*|item"
)
_MOTION = _words(r"acc(?:el\w*)?[xyz]?|gyro?(?:scope)?[xyz]?|mag(?:net\w*|[ ._-]?[xyz])|imu|quat\w*")
_NOT_MUSCLE = _words(
    r"marker\w*|events?|trig(?:ger)?s?|sync|status|labels?|class(?:es)?|(?:re)?stimulus|(?:re)?repetition|gesture|target"
    r"|trial|subject|session|activity|digital|annotations?|other|not used|unused|spare|nothing|battery|rssi|impedance"
    r"|angle|roll|pitch|yaw|euler|orientation|gonio\w*|glove|[xyz][ _-]?axis|axis[ _-]?[xyz]|^[ag][ _]?[xyz]\d*$"
    r"|position|velocity|speed|force\w*|torque|moment|load(?: ?cell)?|cop[xyz]?|[fm]\d*[xyz]|p[xy]|foot ?switch"
    r"|resp\w*|flow|pressure|temp|temperature|eda|gsr|ppg|spo2"
)
# Such as "EMG time": columns that come with EMG, and bear its name.
_EMG_COMPANION = _words(r"time(?:stamps?)?$|status\d*|class$|labels?$|trigger$")
# The index finger is no index of rows.
_FINGER = re.compile(r"index.+(?:flex|ext|finger)|(?:flex|ext).+index|finger", re.IGNORECASE)
_MUSCLE = re.compile(
    r"bi[cz][eé]ps|tri[cz][eé]ps|delt|trap|pect|latiss|brachi|flex|extens|pronat|supinat|carp|digit|pollic|interos|thenar"
    r"|spinat|scap|serrat|rhomb|teres|erect|multif|longiss|obliq|rect|abdom|glut|vast|femor|semi[tm]|quad|hamstr|adduct"
    r"|abduct|gracil|sartor|tensor|psoas|tib|gastro|soleus|peron|fibul|masset|temporal|sterno|zygom|corrug|frontal|orbic"
    r"|diaphr|muscle|muskel|forearm|calf|thigh",
    re.IGNORECASE,
)
_MUSCLE_ABBREVIATION = _words(
    r"[lr]?(?:ta|sol?|[mlg]g|g[ml]|gas|gma?x|gmed?|rf|v[lm]o?|bf|st|sm|pl|tfl|bb|tb|[fe]c[ru]|fd[isp]|edc?|apb|adm|es|ra|scm)"
)


def is_named_emg(column: Column) -> bool:
    """Whether the name or description says EMG. A sensor may lend that name to its motion channels, which are none."""
    return bool(EMG.search(f"{column.name} {column.description}")) and not _MOTION.search(column.name)


def is_muscle(column: Column) -> bool:
    """Whether the name is that of a muscle, in full or abbreviated."""
    return bool(_MUSCLE.search(column.name) or _MUSCLE_ABBREVIATION.search(column.name))


def _excluding_word(name: str) -> re.Match[str] | None:
    """The word in a name that shows the column to be something else than EMG, if there is one."""
    if motion := _MOTION.search(name):
        return motion
    word = CLOCK.search(name) or _NOT_MUSCLE.search(name)
    if word and EMG.search(name):
        return _EMG_COMPANION.search(name)
    return word


def reason_to_exclude(column: Column) -> str | None:
    """Why the unit, the name or the description rules the column out as EMG, if one does."""
    unit = column.unit
    if unit and not in_volts(unit) and not re.fullmatch(NO_UNIT, unit, re.IGNORECASE):
        is_normalised_emg = is_named_emg(column) and unit.startswith("%")
        return None if is_normalised_emg else f"its unit is {unit}"
    word = _excluding_word(column.name)
    if word and not _FINGER.search(column.name):
        return f"its name has {word[0]!r}"
    word = _MOTION.search(column.description) or _NOT_MUSCLE.search(column.description)
    if word and not is_named_emg(column):
        return f"the file describes it with {word[0]!r}"
    return None


def without_numbers(name: str) -> str:
    """What the names of numbered channels have in common.

    >>> without_numbers("Ch 12") == without_numbers("ch 3")
    True
    """
    return re.sub(r"\d+", "#", name.casefold())


def is_opensignals_emg(sensor: str, all_sensors: list[str]) -> bool:
    """Whether to read an OpenSignals channel: an EMG sensor's or, where there is none, any that may hold EMG."""
    if any(other.upper().startswith("EMG") for other in all_sensors):
        return sensor.upper().startswith("EMG")
    return sensor.upper().startswith(("ECG", "EEG", "EOG", "EGG", "EXG", "RAW", "CUSTOM"))
