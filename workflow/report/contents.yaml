# Each study's figures and tables, with their captions. The workflow makes exactly these.
completion:
  title: Completion of missing samples
  paper: Akmal, Zubair, Jochumsen, Kamavuako and Niazi (2019), IEEE Access, doi:10.1109/ACCESS.2019.2931371
  figures:
    fig3:
      title: "Figure 3: synthetic tensors, scattered gaps"
      caption: >-
        Rank-5 tensors with 10 % noise, in which entries were deleted at random. RME (top) compares the whole model with
        the noisy tensor, so perfect recovery gives 0.1. Gap error (bottom) scores the deleted entries alone. Lines are
        means over draws and bands their range.
    fig4:
      title: "Figure 4: synthetic tensors, missing columns"
      caption: >-
        As Figure 3, with whole fibres deleted, drawn anew in each slice. At the paper's size a slice has 100 columns, so
        the percentage is also their number.
    fig5:
      title: "Figure 5: one channel with scattered gaps"
      caption: >-
        The start of one channel, scaled to [0, 1]: as recorded, with the deleted samples at zero, and as CP-WOPT's model
        gives it. The axis is cut to that range; estimates may leave it.
    fig6:
      title: "Figure 6: one channel with a missing stretch"
      caption: >-
        Repetitions of one movement, each followed by rest. The stretch is deleted from all six channels of that
        movement, so CP-WOPT can draw only on the other movements, which were recorded at other times.
    fig7:
      title: "Figure 7: EMG, scattered gaps"
      caption: >-
        RME (top) and gap error (bottom) for each movement. NMF and PARAFAC fit zero-filled data whose true level is near
        0.5. A gap error above 1 is worse than filling with the channel mean. Lines are means over subjects and bands
        their range.
    fig8:
      title: "Figure 8: EMG, a missing stretch"
      caption: >-
        The first or last part of one movement is deleted from all channels, each movement in turn, and that movement is
        scored. Linear interpolation has nothing to follow at the ends and equals the channel mean.
    fig9:
      title: "Figure 9: run time"
      caption: Seconds for one fit of Figure 8, on one thread. These are times of our implementations.
    rank_sweep:
      title: CP-WOPT by rank
      caption: >-
        The paper does not give its rank for EMG. The same masks are scored by RME (left) and by gap error (right), at
        each rank. Zero-filled PARAFAC and two controls are shown for the same subjects.
  tables:
    synthetic: {rule: completion_tables, title: "Synthetic tensors: both scores over draws"}
    emg: {rule: completion_tables, title: "EMG: both scores over subjects"}
    rank: {rule: completion_tables, title: "CP-WOPT by rank, over subjects"}
    anova: {rule: completion_statistics, title: "Three-way ANOVA, as in the paper"}
    tukey: {rule: completion_statistics, title: "Tukey HSD (second minus first), with the ANOVA's error term"}
    anova_blocked: {rule: completion_statistics, title: "The same ANOVA with the subject as a block"}
    paired: {rule: completion_statistics, title: "Paired differences over subjects (first minus second), 95 % intervals, uncorrected"}
    synthetic_scores: {rule: completion_tables, title: "Synthetic tensors: every fit"}
    emg_scores: {rule: completion_tables, title: "EMG: every fit"}
    rank_scores: {rule: completion_tables, title: "CP-WOPT by rank: every fit"}

channels:
  title: Bad channels in high-density grids
  paper: Farago and Chan (2023), Sensors 23:4759, doi:10.3390/s23104759
  figures:
    fig3:
      title: "Figure 3: a detected channel"
      caption: >-
        RMS of each electrode. The paper shows a naturally poor channel; here white noise was injected into one channel of
        a real array. The interpolation detector's flags are outlined.
    fig4:
      title: "Figure 4: that channel and its neighbours"
      caption: The noisy channel of Figure 3 (centre) with its estimate from the eight channels around it, drawn in their places.
    fig5:
      title: "Figure 5: after repair"
      caption: Figure 3, on the same colour scale, once the flagged channels are replaced by the 24-neighbour spline.
    fig6:
      title: "Figure 6: what a PRD looks like"
      caption: Three sound channels, each withheld and rebuilt, chosen for errors nearest to those that the paper illustrates.
    fig7:
      title: "Figure 7: two faults, five detectors"
      caption: >-
        The paper shows two channels that its raters called poor. Those labels are unpublished, so these two faults are
        injected: white noise at 0 dB and at 10 dB.
    f1_by_snr:
      title: Detection against SNR
      caption: >-
        The paper's simulation, for three of its seven configurations. F1 is drawn as 0 where a detector flagged nothing.
        The dotted line is the paper's own result on its own arrays.
    faults:
      title: Other faults, at any position
      caption: >-
        One faulty channel (two when bridged), borders included, which the paper's detectors do not judge. Band noise has
        passed a 20-450 Hz filter. Channels that the screen finds poor as recorded are not scored.
    rebuilding:
      title: Rebuilding by position
      caption: >-
        Every sound channel withheld in turn, and clumps of four. The paper's methods use 24 neighbours, or those of them
        that exist; outside their triangulation the linear and cubic methods copy the nearest channel.
  tables:
    table1: {rule: channels_tables, title: "Table 1: rebuilding error (PRD, %) by method and neighbourhood; 0 neighbours means all good channels"}
    table2: {rule: channels_tables, title: "Table 2: one noisy channel"}
    table3: {rule: channels_tables, title: "Table 3: two contiguous"}
    table4: {rule: channels_tables, title: "Table 4: four contiguous"}
    table5: {rule: channels_tables, title: "Table 5: eight contiguous"}
    table6: {rule: channels_tables, title: "Table 6: two scattered"}
    table7: {rule: channels_tables, title: "Table 7: four scattered"}
    table8: {rule: channels_tables, title: "Table 8: eight scattered"}
    table9: {rule: channels_tables, title: "Table 9: against a label file"}
    faults: {rule: channels_tables, title: "Other faults, at any position"}
    rebuilding: {rule: channels_tables, title: "Rebuilding by position, with our estimate of our error"}
    agreement: {rule: channels_tables, title: "Agreement on the interior of the untouched arrays (channels)"}
    untouched: {rule: channels_tables, title: "Flags on each untouched array"}
    detection: {rule: channels_tables, title: "The whole simulation, with the other readings of each detector"}

gestures:
  title: Gestures from Tucker features
  paper: Xue, Sun, Duan, Caiafa and Solé-Casals (2022), Pattern Recognition Letters, doi:10.1016/j.patrec.2022.11.021
  figures:
    fig3:
      title: "Figure 3: accuracy in air"
      caption: >-
        Four gestures from two channels, trained on the early trials and tested on the later ones. The tensor features use
        the core and threshold that cross-validation chose. The axis does not start at zero.
    fig4:
      title: "Figure 4: accuracy in water"
      caption: >-
        As Figure 3, trained and tested in water. Unless the user gives real recordings this is simulated water, a seeded
        degradation of the recordings in air; the published values are from real water.
    fig5:
      title: "Figure 5: confusion in water"
      caption: Test windows of all subjects, with tensor features and KNN. Each row sums to 100 %.
    fig6:
      title: "Figure 6: ablation"
      caption: >-
        KNN with the full method, with Fisher selection straight from the wavelet maps, and with the whole Tucker core.
        All use the full method's settings.
    water_strength:
      title: Accuracy against the strength of simulated water
      caption: >-
        Attenuation, shunting between channels, white noise and motion artefact grow together. Strength 1 is that of
        Figures 4 to 6. Tensor features use the published settings.
    all_gestures:
      title: All channels and gestures
      caption: >-
        The paper's features with shrinkage LDA, beside our pipeline. On the right the same number of windows train, but
        are drawn from all trials, which lets near copies of the test windows into the training set.
  tables:
    accuracy: {rule: gestures_tables, title: "Accuracy (%) over subjects, and the number of features kept"}
    by_subject: {rule: gestures_tables, title: "Tables 1, 2, 4, 5, 6 and 8: accuracy (%) by subject"}
    settings: {rule: gestures_tables, title: "Tables 3 and 7: the core and threshold that cross-validation chose"}
    paired: {rule: gestures_tables, title: "Paired differences in accuracy (first minus second), 95 % intervals, uncorrected"}
    shuffling: {rule: gestures_tables, title: "How much a shuffled split inflates accuracy (points)"}
    confusion: {rule: gestures_tables, title: "Confusion counts of tensor features with KNN"}
    scores: {rule: gestures_tables, title: "Every classifier fitted"}
