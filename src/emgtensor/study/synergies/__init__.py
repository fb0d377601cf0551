"""The synergies study (Ebied et al. 2019)."""
