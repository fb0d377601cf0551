from . import tensor as tensor
from .errors import InputError as InputError

__version__: str
