"""The detectors and rebuilding methods, by name. They are named and not imported, so a job loads only its own."""

# A detector is one function, or two. With two, a study measures again only the channels that a fault has changed.
DETECTORS = {
    "interpolation": {"measure": "channels.prd_detector:measure", "decide": "channels.prd_detector:decide"},
    "rms": {"measure": "channels.rms_detector:measure", "decide": "channels.rms_detector:decide"},
    "nmi": {"measure": "channels.nmi_detector:measure", "decide": "channels.nmi_detector:decide"},
    "auto": {"detect": "channels.fault_detector:detect"},
}
# Trivial detectors that the study puts in the place of the paper's. ``find_bad_channels`` does not offer them.
CONTROL_DETECTORS = {
    "robust_z": {"measure": "channels.robust_z_detector:measure", "decide": "channels.robust_z_detector:decide"},
}
REBUILDERS = {
    "planar": "channels.interpolation:planar",
    "cubic": "channels.interpolation:cubic",
    "spline": "channels.interpolation:spline",
    "thin_plate": "channels.interpolation:thin_plate",
    "nearest": "channels.interpolation:nearest",
    "auto": "channels.kriging:rebuild",
}
# A rebuilder that learns is passed its learner's result, which holds the `errors` to expect, in place of `neighbours`.
LEARNERS = {"auto": "channels.kriging:learn"}
