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
