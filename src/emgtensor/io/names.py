"""What a column's name and unit say about it."""

import re

from emgtensor.core.units import in_volts
from emgtensor.io.columns import NO_UNIT, Column

OTHER_PREFIX = "other: "  # Marks a channel that is no EMG in a table written here, if its name would not.


def _words(pattern: str) -> re.Pattern[str]:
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
_ABOUT_EMG = _words(r"time(?:stamps?)?$|status\d*|class$|labels?$|trigger$")  # Such as "EMG time": these come with EMG.
_FINGER = re.compile(r"index.+(?:flex|ext|finger)|(?:flex|ext).+index|finger", re.IGNORECASE)
_MUSCLE = re.compile(
    r"bi[cz][eé]ps|tri[cz][eé]ps|delt|trap|pect|latiss|brachi|flex|extens|pronat|supinat|carp|digit|pollic|interos|thenar"
    r"|spinat|scap|serrat|rhomb|teres|erect|multif|longiss|obliq|rect|abdom|glut|vast|femor|semi[tm]|quad|hamstr|adduct"
    r"|abduct|gracil|sartor|tensor|psoas|tib|gastro|soleus|peron|fibul|masset|temporal|sterno|zygom|corrug|frontal|orbic"
    r"|diaphr|muscle|muskel|forearm|calf|thigh",
    re.IGNORECASE,
)
_SHORT_MUSCLE = _words(
    r"[lr]?(?:ta|sol?|[mlg]g|g[ml]|gas|gma?x|gmed?|rf|v[lm]o?|bf|st|sm|pl|tfl|bb|tb|[fe]c[ru]|fd[isp]|edc?|apb|adm|es|ra|scm)"
)


def is_named_emg(column: Column) -> bool:
    """A sensor that holds EMG and motion channels may lend its name to them all."""
    return bool(EMG.search(f"{column.name} {column.about}")) and not _MOTION.search(column.name)


def is_muscle(column: Column) -> bool:
    return bool(_MUSCLE.search(column.name) or _SHORT_MUSCLE.search(column.name))


def objection(column: Column) -> str | None:
    """Why the name or the unit rules the column out, if one does."""
    name, unit = column.name, column.unit
    if unit and not in_volts(unit) and not re.fullmatch(NO_UNIT, unit, re.IGNORECASE):
        return None if is_named_emg(column) and unit.startswith("%") else f"its unit is {unit}"
    found = _MOTION.search(name) or CLOCK.search(name) or _NOT_MUSCLE.search(name)
    if found and EMG.search(name) and not _MOTION.search(name):
        found = _ABOUT_EMG.search(name)
    if found and not _FINGER.search(name):
        return f"its name has {found[0]!r}"
    if not is_named_emg(column) and (found := _MOTION.search(column.about) or _NOT_MUSCLE.search(column.about)):
        return f"the file describes it with {found[0]!r}"
    return None


def family(name: str) -> str:
    """What the names of numbered channels have in common.

    >>> family("Ch 12") == family("ch 3")
    True
    """
    return re.sub(r"\d+", "#", name.casefold())


def plux_signal(sensor: str, sensors: list[str]) -> bool:
    """Whether to read an OpenSignals channel: an EMG sensor's or, where there is none, any that may hold EMG."""
    if any(each.upper().startswith("EMG") for each in sensors):
        return sensor.upper().startswith("EMG")
    return sensor.upper().startswith(("ECG", "EEG", "EOG", "EGG", "EXG", "RAW", "CUSTOM"))
