# Alternative readings of the papers. `item` is the entry of the study's page in docs/, and `changes` is laid over the
# study's part of the config. A reading is `faithful` if the paper's text allows it. A `control` is one that the text
# rules out: it is reported, but moves no verdict. A name must be unique in this file.
completion:
  absolute_noise:
    item: U2
    text: Noise of norm 0.1
    kind: faithful
    changes: {readings: {noise: absolute}}
  masked_baseline:
    item: U4
    text: PARAFAC knows the mask
    kind: control
    changes: {readings: {parafac_mask: true}}
  side_by_side:
    item: U5
    text: NMF on movements side by side
    kind: faithful
    changes: {readings: {nmf_layout: side_by_side}}
  shifted:
    item: U5
    text: NMF after subtracting the minimum
    kind: faithful
    changes: {readings: {nmf_shift: true}}
  rank_1:
    item: U6
    text: Rank 1
    kind: faithful
    changes: {rank: 1}
  rank_2:
    item: U6
    text: Rank 2
    kind: faithful
    changes: {rank: 2}
  rank_3:
    item: U6
    text: Rank 3
    kind: faithful
    changes: {rank: 3}
  five_starts:
    item: U7
    text: Best of five starts
    kind: faithful
    changes: {readings: {starts: 5}}
  unscaled_start:
    item: U7
    text: Standard normal starts
    kind: faithful
    changes: {readings: {synthetic_start: normal}}
  plain_gradients:
    item: U7
    text: Conjugate gradients without the toolbox's restarts
    kind: control
    changes: {readings: {optimiser: no_restarts}}
  channel_scaling:
    item: U8
    text: Each channel scaled on its own
    kind: faithful
    changes: {readings: {scaling: channel}}
  restored:
    item: U9
    text: RME with the observed entries restored
    kind: faithful
    changes: {readings: {score: restored}}
  mean_rows:
    item: U10
    text: Empty slices take the mean row
    kind: faithful
    changes: {readings: {empty_rows: mean}}
  slices:
    item: U11
    text: Whole slices are missing
    kind: faithful
    changes: {readings: {columns: slices}}
  first_half:
    item: U11
    text: The first half of fibres is missing
    kind: faithful
    changes: {readings: {columns: first_half}}
  one_channel:
    item: U13
    text: A stretch is lost on one channel
    kind: faithful
    changes: {readings: {stretch_channels: one}}
  each_movement:
    item: U5
    text: NMF on each movement alone
    kind: faithful
    changes: {readings: {nmf_layout: each}}
  long_nmf:
    item: U7
    text: NMF runs for 1000 iterations
    kind: faithful
    changes: {readings: {nmf_iterations: 1000}}
  one_start:
    item: U7
    text: One start on synthetic tensors
    kind: faithful
    changes: {readings: {synthetic_starts: 1}}
  difference:
    item: U14
    text: Improvement as 100 times the difference
    kind: faithful
    changes: {readings: {improvement: difference}}
  whole_tensor:
    item: U9
    text: RME of the whole tensor
    kind: faithful
    changes: {readings: {score: tensor}}
  tensor_difference:
    item: U14
    text: Improvement as 100 times the difference, on the whole tensor
    kind: faithful
    changes: {readings: {score: tensor, improvement: difference}}
  full_length:
    item: U15
    text: The greatest length that the data allow
    kind: faithful
    changes: {samples: all}

channels:
  max_threshold:
    item: U2
    text: The larger of the two limits on PRD
    kind: control
    changes: {readings: {threshold: max}}
  borders:
    item: U3
    text: Border channels are judged and scored
    kind: control
    changes: {readings: {borders: true}}
  printed_limit:
    item: U5
    text: RMS limits for each channel from its neighbours, the upper as printed
    kind: control
    changes: {readings: {rms_limits: channel, rms_with_self: false, rms_high: min}}
  with_self:
    item: U6
    text: RMS limits for each channel from sets that include it, which cannot fire
    kind: control
    changes: {readings: {rms_limits: channel, rms_with_self: true, rms_high: max}}
  more_bins:
    item: U7
    text: NMI from 64 bins
    kind: faithful
    changes: {readings: {bins: 64}}
  paper_band:
    item: U1
    text: Filtered to the paper's 10-175 Hz before noise is added
    kind: faithful
    changes: {readings: {band: [10, 175]}}
  edge_20:
    item: U1
    text: Filtered from 20 Hz
    kind: control
    changes: {readings: {band: [20, 450]}}
  upper_from_max:
    item: U5
    text: The upper RMS limit from the largest local mean
    kind: faithful
    changes: {readings: {rms_high: max}}
  channel_limits:
    item: U6
    text: RMS limits for each channel from its neighbours
    kind: control
    changes: {readings: {rms_limits: channel, rms_with_self: false, rms_high: max}}
  interior_statistics:
    item: U7
    text: NMI's limit from the interior alone
    kind: faithful
    changes: {readings: {nmi_statistics: judged}}
  no_interactions:
    item: U7
    text: NMI's level at no interactions
    kind: faithful
    changes: {readings: {nmi_interactions: 0}}
  five_interactions:
    item: U7
    text: NMI's level at five interactions
    kind: faithful
    changes: {readings: {nmi_interactions: 5}}
  affine_spline:
    item: U8
    text: The spline has an affine term
    kind: faithful
    changes: {readings: {affine: true}}
  same_share:
    item: U9
    text: Faults take the same share of the grid as in the paper
    kind: faithful
    changes: {readings: {fault_count: same_share}}
  over_estimate:
    item: U10
    text: PRD relative to the estimate, as in Equation 1
    kind: faithful
    changes: {readings: {prd_over: estimate}}

gestures:
  one_segment:
    item: U3
    text: One Welch segment a window
    kind: faithful
    changes: {readings: {segment: 100000}}
  log_maps:
    item: U4
    text: Logarithm of the wavelet magnitudes
    kind: faithful
    changes: {readings: {log: true}}
  log_spacing:
    item: U5
    text: Logarithmic frequencies
    kind: faithful
    changes: {readings: {spacing: log}}
  normalised:
    item: U7
    text: Fisher scores sum to 1
    kind: faithful
    changes: {readings: {normalise: true}}
  largest_gap:
    item: U8
    text: The largest count that the gap rule allows
    kind: faithful
    changes: {readings: {gap: largest}}
  searched:
    item: U9
    text: Searched settings, as in the full run, in place of the published ones that readings use
    kind: faithful
    changes: {readings: {tuning: searched}}
  other_models:
    item: U10
    text: One neighbour, and a linear SVM
    kind: faithful
    changes: {readings: {neighbours: 1, kernel: linear}}
  standardised:
    item: U10
    text: Standardised features
    kind: faithful
    changes: {readings: {standardise: true}}
  standardised_rivals:
    item: U10
    text: Standardised time and frequency features, against Tucker features as they are
    kind: control
    changes: {readings: {standardise_rivals: true}}
  power_maps:
    item: U5
    text: Squared wavelet magnitudes
    kind: faithful
    changes: {readings: {power: true}}
  nonnegative_factors:
    item: U6
    text: Non-negative Tucker
    kind: faithful
    changes: {readings: {factors: nonnegative}}
  retuned_ablation:
    item: U12
    text: Without Tucker, the number of pixels is tuned anew
    kind: faithful
    changes: {readings: {ablation: retuned}}

synergies:
  onset:
    item: U2
    text: Repetitions from their onset, not resampled
    kind: faithful
    changes: {readings: {length: onset}}
  signed_core:
    item: U3
    text: Tucker's core is unconstrained
    kind: faithful
    changes: {readings: {core: signed}}
  block:
    item: U3
    text: Whole blocks are clipped
    kind: faithful
    changes: {readings: {clipping: block}}
  hals:
    item: U4
    text: Constrained Tucker by HALS
    kind: faithful
    changes: {readings: {update: hals, restarts: 4}}
  within:
    item: U5
    text: Smoothing within movements
    kind: faithful
    changes: {readings: {smoothing: within}}
  centred:
    item: U6
    text: Variance about the mean
    kind: faithful
    changes: {readings: {centred: true}}
  equal_scale:
    item: U6
    text: Core consistency with equal norms
    kind: faithful
    changes: {readings: {consistency_scale: equal}}
  unnormalised:
    item: U7
    text: NMF synergies averaged as they are
    kind: faithful
    changes: {readings: {unit_length: false}}
  pooled:
    item: U8
    text: One median over all runs
    kind: faithful
    changes: {readings: {pooled: true}}
  by_role:
    item: U9
    text: Synergies compared by their role
    kind: faithful
    changes: {readings: {match: role}}
  across:
    item: U5
    text: Smoothing across movements
    kind: faithful
    changes: {readings: {smoothing: across}}
  no_restarts:
    item: U4
    text: Constrained Tucker by pseudo-inverse, and a collapsed fit is kept
    kind: faithful
    changes: {readings: {update: pseudo-inverse, restarts: 0}}
  pseudo_inverse:
    item: U4
    text: Constrained Tucker by pseudo-inverse and clipping, and a collapsed fit is made again
    kind: faithful
    changes: {readings: {update: pseudo-inverse, restarts: 4}}
  free_repetitions:
    item: U4
    text: The toolbox with a free repetition mode, smoothed across movements
    kind: faithful
    changes: {readings: {repetition_mode: free, smoothing: across}}
  new_starts:
    item: U10
    text: Each shuffled tensor is fitted from a new random start
    kind: faithful
    changes: {readings: {shuffle_start: new}}
  nonnegative_core:
    item: U3
    text: Tucker's core is non-negative
    kind: faithful
    changes: {readings: {core: nonnegative}}
  consistency_by_rank:
    item: U6
    text: Core consistency divided by the rank, with the scale in the temporal factor
    kind: faithful
    changes: {readings: {consistency_scale: first, consistency_divisor: rank}}
