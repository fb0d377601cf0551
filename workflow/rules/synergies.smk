# Ebied et al. (2019): muscle synergies.


rule synergies:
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
        **call("study.synergies.tensors:prepare", settings="synergies"),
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
        **call(synergies.model, settings="synergies"),
    shell:
        RUN


rule planted_synergies:
    """Test one method on data whose synergies are known."""
    output:
        "results/{run}/synergies/planted/{method}/noise{noise}.json",
    log:
        "logs/{run}/synergies/planted/{method}/noise{noise}.log",
    cache: CACHE
    conda:
        ENVIRONMENT
    params:
        **call(
            "study.synergies.planted:evaluate",
            settings="synergies.planted",
            constrained=using("synergies.constrained:constrained_tucker", settings="synergies"),
        ),
    shell:
        RUN


rule steady_sharing:
    """Drop repetitions, add a synergy and permute channels in one real pair of movements, and ask one method again."""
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
        **call("study.synergies.stability:evaluate"),
    shell:
        RUN


rule synergies_example:
    """Keep one subject's factors, for the figures."""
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
        scores=made_by(rules.decompose, each=synergies.scores),
        planted=made_by(rules.planted_synergies, each=synergies.planted),
        steadiness=made_by(rules.steady_sharing, each=synergies.steadiness),
    output:
        table_outputs("synergies", "synergies_tables"),
    log:
        f"{LOGS}/synergies/tables.log",
    conda:
        ENVIRONMENT
    params:
        **call("study.synergies.summary:tables", settings="synergies"),
    shell:
        RUN
