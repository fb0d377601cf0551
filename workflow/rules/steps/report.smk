EXAMPLES = {"completion": completion_examples, "channels": channels_examples, "gestures": list, "synergies": synergies_examples}


def figure_step(wildcards):
    entry = CONTENTS[wildcards.study]["figures"][wildcards.figure]
    function = f"study.{wildcards.study}.{entry.get('module', 'figures')}:{wildcards.figure}"
    return step("study.plotting:draw", [function], function=function, caption=entry["title"])


def verdicts_step(wildcards):
    """Claims are judged on the first data set of a study; those about grids, on each."""
    study = wildcards.study
    evidence = {
        name: CONFIG["datasets"][name]["studies"][study]
        for name in datasets_of(study)[: None if study == "channels" else 1]
    }
    return step("study.claims:verdicts", [f"study.{study}.claims"], study=study, evidence=evidence)
