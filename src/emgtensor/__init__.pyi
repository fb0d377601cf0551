from . import gestures as gestures
from . import tensor as tensor
from .channels.api import find_bad_channels as find_bad_channels
from .channels.api import rebuild_channels as rebuild_channels
from .channels.api import rebuild_error as rebuild_error
from .errors import InputError as InputError
from .layout import Layout as Layout

__version__: str
