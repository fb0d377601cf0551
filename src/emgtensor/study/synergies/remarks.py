"""What a reader of several claims should know of one data set. A remark is empty where it does not apply."""

from collections.abc import Callable

from emgtensor.study.tables import Tables

HIGH = 0.8  # A correlation. The paper calls 0.91 high and 0.89 very similar.
FINGER_MOVEMENT = r"(index|middle|ring|little|thumb) "  # How its name starts.


def outside_scope(tables: Tables) -> str:
    """The movements' names are in ``agreement_scores``, so a claim with this remark reads that table."""
    agreement = tables["agreement_scores"]
    if agreement.empty or not agreement["movement"].str.match(FINGER_MOVEMENT).any():
        return ""
    return "These are finger movements, outside the paper's scope, which is the wrist."


def weak_reference(tables: Tables) -> str:
    """How often the pair that NMF calls shared is not highly correlated."""
    if tables["nmf"].empty:
        return ""
    share = 100 * (tables["nmf"]["correlation"] < HIGH).mean()
    return f"NMF's shared pair correlates below {HIGH} in {share:.0f} % of the tensors."


def all_of(*remarks: Callable[[Tables], str]) -> Callable[[Tables], str]:
    """One remark made of several."""
    return lambda tables: " ".join(filter(None, (remark(tables) for remark in remarks)))
