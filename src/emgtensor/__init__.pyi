from . import gestures as gestures
from . import synergies as synergies
from . import tensor as tensor
from .channels.api import find_bad_channels as find_bad_channels
from .channels.api import rebuild_channels as rebuild_channels
from .channels.api import rebuild_error as rebuild_error
from .completion.api import assess_gaps as assess_gaps
from .completion.api import fill_gaps as fill_gaps
from .core.errors import InputError as InputError
from .core.layout import Layout as Layout
from .core.recording import Event as Event
from .core.recording import Recording as Recording
from .core.recording import Signal as Signal
from .io.layouts import read_layout as read_layout
from .io.reading import read as read
from .io.writing import write as write
from .tools.model import load_model as load_model
from .tools.repair.api import repair as repair
from .tools.repair.result import State as State

__version__: str
