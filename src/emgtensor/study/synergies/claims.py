"""The claims of Ebied et al. (2019): those on the synergies that are found, and those on the fitted models."""

from emgtensor.study.synergies import model_claims, synergy_claims

CLAIMS = [*synergy_claims.CLAIMS, *model_claims.CLAIMS]
