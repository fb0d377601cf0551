"""The synergies study: shared and task-specific muscle synergies by constrained Tucker decomposition.

It reruns Ebied, Kinney-Lang, Spyrou and Escudero (2019), doi:10.48550/arXiv.1806.01783, which is "the paper" here.
A degree of freedom (``dof``) is a pair of opposing movements, such as flexion and extension.
"""
