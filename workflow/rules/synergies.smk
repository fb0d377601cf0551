# The muscle synergies study: Ebied et al. (2019), doi:10.48550/arXiv.1806.01783.
# `synergies` is the module study/synergies/conditions.py, which lists the jobs.
# A degree of freedom (`dof`) is a pair of opposing movements.


rule synergies:
    """Make the tables, figures and verdicts of the synergies study."""
    input:
        summary.study_outputs(WIRING.default, "synergies"),


rule synergy_tensors:
    """Arrange one subject's envelopes as time x channel x repetition."""
    input:
        session=SESSION,
    output:
        "results/{run}/synergies/tensors/{subject}.npz",
    log:
        "logs/{run}/synergies/tensors/{subject}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.synergies.tensors:envelope_tensor", settings="synergies"),
    shell:
        RUN


rule decompose:
    """Fit one model to one degree of freedom, or to two. study/synergies/registry.py names each model's function."""
    input:
        tensors=made_by(rules.synergy_tensors),
    output:
        "results/{run}/synergies/scores/{method}/{subject}/dof{dof}.json",
    log:
        "logs/{run}/synergies/scores/{method}/{subject}/dof{dof}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(synergies.model_function, settings="synergies"),
    shell:
        RUN


rule planted_synergies:
    """Score how often one method recovers or invents a shared synergy, in synthetic data at one noise level."""
    output:
        "results/{run}/synergies/planted/{method}/noise{noise}.json",
    log:
        "logs/{run}/synergies/planted/{method}/noise{noise}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.synergies.planted:evaluate_recovery",
            settings="synergies.planted",
            constrained=using("synergies.constrained:constrained_tucker", settings="synergies"),
        ),
    shell:
        RUN


rule steady_sharing:
    """Retest sharing between two real movements, with repetitions dropped, channels permuted or a synergy added."""
    input:
        tensors=made_by(rules.synergy_tensors),
    output:
        "results/{run}/synergies/steadiness/{method}/{subject}/dof{dof}.json",
    log:
        "logs/{run}/synergies/steadiness/{method}/{subject}/dof{dof}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call("study.synergies.stability:evaluate_stability"),
    shell:
        RUN


rule synergies_example:
    """Fit each model to one subject's first degree of freedom, and store the factors for the figures."""
    input:
        tensors=made_by(rules.synergy_tensors),
    output:
        "results/{run}/synergies/examples/{subject}.npz",
    log:
        "logs/{run}/synergies/examples/{subject}.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.synergies.examples:example", settings="synergies"),
    shell:
        RUN


rule synergies_tables:
    """Summarise the fits over runs and subjects, in the form of the paper's tables."""
    input:
        scores=made_by(rules.decompose, each=synergies.decomposition_jobs),
        planted=made_by(rules.planted_synergies, each=synergies.planted_jobs),
        steadiness=made_by(rules.steady_sharing, each=synergies.stability_jobs),
    output:
        table_outputs("synergies", "synergies_tables"),
    log:
        f"{LOGS}/synergies/tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.synergies.summary:synergy_tables", settings="synergies"),
    shell:
        RUN
