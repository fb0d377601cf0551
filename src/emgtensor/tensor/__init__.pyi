from .diagnostics import NotLowRankWarning as NotLowRankWarning
from .fit import Fit as Fit
from .masked import masked_cp as masked_cp
from .tucker import nonnegative_tucker as nonnegative_tucker
from .wopt import cp_wopt as cp_wopt
