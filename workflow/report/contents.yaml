# Each study's figures and tables, with their captions. The workflow makes exactly these.
# A figure is drawn by workflow/scripts/<study>/<figure>.py: for each data set, unless it is drawn `once`, for all of them
# or for none. One that is `added` is not the paper's; if it is `ours`, the report shows it among our own methods.
# `figure_tables` serve the figures alone: no verdict rests on them, and alternative readings do not make them.
completion:
  title: Completion of missing samples
  paper: Akmal, Zubair, Jochumsen, Kamavuako and Niazi (2019), IEEE Access, doi:10.1109/ACCESS.2019.2931371
  about: >-
    It asks whether a CP model fitted to the observed entries alone (CP-WOPT) restores missing EMG better than NMF or
    PARAFAC. Beside its score, the relative mean error (RME), we give gap error: the error on the missing samples, relative to the channel mean's.
  claimed: a tensor model recovers missing EMG samples, far better than NMF or PARAFAC, even with 95 % of them gone.
  untested: How fast the authors' own programs ran.
  departures:
    - The paper's recordings are private. Ours are a tenth as long, and one reading takes the greatest length that they allow.
    - 3DC's rate allows no upper band edge, and BioPatRec has four channels and three repetitions.
    - The rank for EMG is not given. We use that of the synthetic tensors, and sweep lower ones on fewer subjects.
    - Solvers and starts are not given. Normal starts are scaled to the data, without which CP-WOPT often fails.
    - CP-WOPT's conjugate gradients follow the rules of the paper's toolbox, with a line search of our own that meets the same conditions.
    - On synthetic tensors CP-WOPT keeps the best of five random starts. On EMG every method gets one.
    - The noise equation is garbled, so we follow Acar et al. (2011). Missing columns are read as whole fibres.
    - PARAFAC runs on a compressed time mode, which changes its speed and not its result.
    - The controls, gap error, envelopes, the repeated-measures ANOVA, realistic gaps and the accuracy experiment are our additions.
  figures:
    fig3:
      once: true
      title: "Figure 3: synthetic tensors, scattered gaps"
      caption: >-
        Rank-5 tensors with 10 % noise, in which entries were deleted at random. RME compares the whole model with the
        noisy tensor, so perfect recovery gives 0.1. A whisker that leaves the axis is a fit that diverged.
    fig4:
      once: true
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
        Repetitions of one movement, each followed by rest. The stretch is deleted from all channels of that
        movement, so CP-WOPT can draw only on the other movements, which were recorded at other times.
    fig7:
      title: "Figure 7: EMG, scattered gaps"
      caption: >-
        Samples of the tensor, scaled to [0, 1], are deleted at random. NMF and PARAFAC fit zero-filled data whose true
        level is near 0.5, and that offset is most of their error.
    fig8:
      title: "Figure 8: EMG, a missing stretch"
      caption: >-
        The first or last part of one movement is deleted from all channels, each movement in turn, and that movement is
        scored.
    fig9:
      title: "Figure 9: run time"
      caption: Seconds for one fit of Figure 8, on one thread. These are times of our implementations.
    emg_controls:
      added: true
      once: true
      title: CP-WOPT beside the controls, on EMG
      caption: >-
        The masks of Figures 7 and 8, scored on the deleted samples alone. Above 1, a method is worse than filling with the
        channel's mean. NMF and PARAFAC are left out, as their errors are tens of times that.
    synthetic_controls:
      added: true
      once: true
      title: CP-WOPT beside the controls, on synthetic tensors
      caption: The masks of Figure 3, scored on the deleted entries alone. These tensors are low-rank, and every CP fit gains by it.
    rank_sweep:
      added: true
      title: CP-WOPT by rank
      caption: The paper does not give its rank for EMG, so the masks of Figure 7 are filled again at each rank, for fewer subjects.
    realistic_gaps:
      added: true
      once: true
      ours: true
      title: Realistic gaps
      caption: >-
        Band-passed clips of 4000 samples. Packets of 5-50 ms are lost on all channels at once; a stretch is lost on one.
        Our drawn fill adds noise of the size of its own error, to keep the amplitude, which costs a factor of 1.4 in error.
    accuracy:
      added: true
      once: true
      title: Does a lower RME give better classification?
      caption: >-
        The authors call their study preliminary, and leave the link of RME to classification open, so this tests no claim of theirs.
        Samples of the test trials of all gestures are deleted at random and filled; observed samples are kept. The
        classifiers were trained on complete trials. Each point on the right is one method at one percentage, averaged over
        subjects.
  figure_tables:
    published: {title: "The numbers that the paper prints"}
  tables:
    synthetic: {rule: completion_tables, title: "Synthetic tensors: both scores over draws"}
    emg: {rule: completion_tables, title: "EMG: both scores over subjects, and the improvement (%) on NMF's RME"}
    rank: {rule: completion_tables, title: "CP-WOPT by rank, over subjects"}
    signals: {rule: completion_tables, title: "Scattered gaps in raw EMG and in its envelopes (deleted after smoothing): gap error over the whole tensor, and the fill's correlation with the truth, over subjects"}
    anova: {rule: completion_statistics, title: "Three-way ANOVA, as in the paper"}
    tukey: {rule: completion_statistics, title: "Tukey HSD (second minus first), with the ANOVA's error term"}
    anova_blocked: {rule: completion_statistics, title: "Repeated-measures ANOVA: each effect against its interaction with the subject, and with Greenhouse and Geisser's correction"}
    paired: {rule: completion_statistics, title: "Paired differences over subjects (first minus second), 95 % intervals, uncorrected"}
    gaps: {rule: gap_tables, title: "Realistic gaps: gap error, the error that our fill expected, and RMS in 200 ms windows relative to the truth"}
    prediction: {rule: gap_tables, title: "Conditions (subject x pattern x percentage) in which our fill's expected error is within 20 % of the true one"}
    accuracy: {rule: gap_tables, title: "Accuracy (%) after filling, with both scores, over subjects"}
    relation: {rule: gap_tables, title: "Spearman correlation of accuracy with each score, between methods at one percentage, averaged"}
    gap_scores: {rule: gap_tables, title: "Realistic gaps by subject"}
    accuracy_scores: {rule: gap_tables, title: "Accuracy after filling by subject"}
    synthetic_scores: {rule: completion_tables, title: "Synthetic tensors: every fit"}
    emg_scores: {rule: completion_tables, title: "EMG: every fit"}
    rank_scores: {rule: completion_tables, title: "CP-WOPT by rank: every fit"}
    signal_scores: {rule: completion_tables, title: "Raw EMG and envelopes: every fit"}
    copied_scores: {rule: completion_tables, title: "A missing half filled with another movement's samples: every case"}

channels:
  title: Bad channels in high-density grids
  paper: Farago and Chan (2023), Sensors 23:4759, doi:10.3390/s23104759
  about: >-
    It asks whether comparing a channel with its neighbours finds poor channels better than RMS or mutual-information
    (NMI) rules, and whether interpolation can replace them. Faults are added to real grids. PRD is the error as a
    percentage of the channel's RMS.
  claimed: comparing a channel with its neighbours finds poor channels better than RMS or mutual information do, and that a spline successfully reconstructs them.
  untested: Agreement with its human raters, whose labels are unpublished, and how fast its own programs ran.
  departures:
    - The paper's arrays cannot be downloaded automatically. Only the original configuration uses them; the others use other grids.
    - The raters' labels are unpublished. A screen by correlation and spectrum stands in for them, and Table 9 needs a label file.
    - The paper's data were recorded at 10-175 Hz. Ours keep their wider band; the reading paper_band filters them to it.
    - FlexEMG's neighbouring channels are far less alike than the paper's, on which its limit of 50 was set.
    - Figures of naturally poor channels show injected faults instead.
    - Our grids have about half the paper's channels, so eight faults are a quarter of the interior and not a tenth.
    - The PRD threshold follows the equation and not the prose. The RMS detector has one pair of limits for each array.
    - The paper sets NMI's level both at zero interactions and at five. We take zero, which is nearer to its tables.
    - Our detector's limits were set on the FlexEMG and vastus arrays, so its figures there are not an independent test.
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
      title: "Figure 7: two faults, four detectors"
      caption: >-
        The paper shows two channels that its raters called poor. Those labels are unpublished, so these two faults are
        injected: white noise at 0 dB and at 10 dB.
    f1_by_snr:
      added: true
      ours: true
      once: true
      title: Detection against SNR
      caption: >-
        The paper's simulation, for three of its seven configurations, on the placements that all four detectors get. F1 is drawn as 0 where a detector flagged nothing.
        The dotted line is the paper's own result on its own arrays.
    faults:
      added: true
      ours: true
      once: true
      title: Other faults, at any position
      caption: >-
        One faulty channel (two when bridged), borders included, which here the paper's detectors judge too. The paper did
        not test borders, and warns that its detector may do worse there. Band noise has
        passed a 20-450 Hz filter. Channels that the screen finds poor as recorded are not scored.
    rebuilding:
      added: true
      ours: true
      once: true
      title: Rebuilding by position
      caption: >-
        Every sound channel withheld in turn, and clumps of four. The paper's methods use 24 neighbours, or those of them
        that exist; outside their triangulation the linear and cubic methods copy the nearest channel.
    mending:
      added: true
      ours: true
      once: true
      title: Local repair beside rebuilding the channel
      caption: >-
        A dropout, a burst and a jolt (a motion artefact) of 400 ms, the last two at five times the channel's RMS; 2 % of
        samples clipped; and hum as strong as the signal. Local repair finds the fault itself, with a user's defaults. The
        other two are told the channel. It was designed on the FlexEMG arrays.
  figure_tables:
    published: {title: "The numbers that the paper prints"}
    rms_maps: {title: "One array with injected noise: each electrode's RMS, and the detectors' flags"}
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
    mending: {rule: channels_tables, title: "Local and whole-channel repair: error as a share of the channel's RMS, and good samples replaced (%)"}
    agreement: {rule: channels_tables, title: "Agreement on the interior of the untouched arrays (channels)"}
    untouched: {rule: channels_tables, title: "Flags on each untouched array"}
    same_placements: {rule: channels_tables, title: "Our detector beside the paper's, all on the placements that ours gets"}
    detection_scores: {rule: channels_tables, title: "The simulation's counts by array"}
    table1_scores: {rule: channels_tables, title: "Table 1 by array"}
    screened_scores: {rule: channels_tables, title: "Flags on each untouched interior against its poor channels, by screen or label"}
    rated_scores: {rule: channels_tables, title: "Table 9 by array"}
    detection: {rule: channels_tables, title: "The whole simulation, with the interpolation detector's other limits and the control"}
    detection_draws: {rule: channels_tables, title: "The simulation's counts by subject, and for a single person by batch of placements"}
    rebuilding_draws: {rule: channels_tables, title: "PRD (%) of all interior channels by subject, and for a single person by channel"}

gestures:
  title: Gestures from Tucker features
  paper: Xue, Sun, Duan, Caiafa and Solé-Casals (2022), Pattern Recognition Letters, doi:10.1016/j.patrec.2022.11.021
  about: >-
    It asks whether Tucker features of wavelet maps classify gestures better than time or frequency features, above all
    under water.
  claimed: Tucker features of wavelet maps, with KNN, classify gestures better than time or frequency features, above all under water.
  untested: Everything under water, which is the paper's main point. No such recording is public.
  departures:
    - The paper's recordings are private. We take two channels of other recordings, with fewer trials; 3DC's rate is lower too.
    - No underwater recording is public. Simulated water is our own degradation of recordings made in air, fitted to nothing.
    - The wavelet, the Tucker algorithm and the classifiers' settings are not given. We use Morlet maps, HOOI and defaults, on centred features.
    - The search over cores and thresholds is coarser than the paper's, but spans its choices.
    - The paper describes no test of significance. We ask for paired intervals over people, and for tests of equivalence where it says similar.
    - Where the paper ranks means, we test the gap to the others' average, which is a weaker statement.
    - The maps averaged over time, the task with all gestures and channels, and the shuffled split, are our additions.
  figures:
    fig3:
      title: "Figure 3: accuracy in air"
      caption: >-
        Four gestures from two channels, trained on the early trials and tested on the later ones. The Tucker features use
        the core and threshold that cross-validation chose.
    fig4:
      title: "Figure 4: accuracy in water"
      caption: >-
        As Figure 3, trained and tested in water. Unless the user gives real recordings this is simulated water, a seeded
        degradation of the recordings in air; the published values are from real water.
    fig5:
      title: "Figure 5: confusion in water"
      caption: Test windows of all subjects, with Tucker features and KNN. Each row sums to 100 %.
    fig6:
      title: "Figure 6: ablation"
      caption: >-
        KNN with the full method, with Fisher selection straight from the wavelet maps, and with the whole Tucker core.
        All use the full method's settings. Selection straight from the maps is a weak rival: it often keeps a few pixels of
        one channel, and can do far worse than all pixels with neither step. Its gap overstates what the Tucker step adds.
    two_channels:
      added: true
      once: true
      title: The paper's task, with the controls
      caption: >-
        Two controls leave out both the Tucker and the Fisher step: one keeps every pixel of the wavelet maps, and one
        averages each map over time. Judge that one by KNN: its 150 features handicap unshrunk LDA.
    water_strength:
      added: true
      title: Accuracy against the strength of simulated water
      caption: >-
        Attenuation, shunting between channels, white noise and motion artefact grow together. Strength 1 is that of
        Figures 4 to 6. Tucker features use the published settings.
    all_gestures:
      added: true
      ours: true
      title: All channels and gestures
      caption: >-
        The paper's features with shrinkage LDA and with KNN, beside our pipeline. In the shuffled split as many windows of each gesture train, but
        are drawn from all trials, which lets near copies of the test windows into the training set.
    sessions:
      added: true
      once: true
      ours: true
      title: Later sessions
      caption: >-
        Each later session's first repetitions serve, without labels, to adapt or to standardise; its other repetitions
        test. Time features go with shrinkage LDA, and Tucker features, which were not tuned for eight channels, with KNN.
    days:
      added: true
      once: true
      ours: true
      title: Thirty days
      caption: The same, day by day. Adapting was designed on subject 1.
  figure_tables:
    published: {title: "The numbers that the paper prints"}
  tables:
    accuracy: {rule: gestures_tables, title: "Accuracy (%) over subjects, and the number of features kept"}
    by_subject: {rule: gestures_tables, published: [1, 2, 4, 5, 6, 8], title: "Tables 1, 2, 4, 5, 6 and 8: accuracy (%) by subject"}
    sessions: {rule: session_tables, title: "Across sessions: accuracy (%) over subjects, and errors as a share of those of time features"}
    session_scores: {rule: session_tables, title: "Across sessions by subject, with the turn that adapting found (electrodes)"}
    settings: {rule: gestures_tables, published: [3, 7], title: "Tables 3 and 7: the core and threshold that cross-validation chose"}
    paired: {rule: gestures_tables, title: "Paired differences in accuracy (first minus second), 95 % intervals, uncorrected"}
    shuffling: {rule: gestures_tables, title: "How much a shuffled split inflates accuracy (points)"}
    confusion: {rule: gestures_tables, title: "Confusion counts of tensor features with KNN"}
    confusion_scores: {rule: gestures_tables, title: "Confusion counts by subject"}
    scores: {rule: gestures_tables, title: "Every classifier fitted"}

synergies:
  title: Muscle synergies
  paper: Ebied, Kinney-Lang, Spyrou and Escudero (2019), IEEE Access 7:27257, doi:10.48550/arXiv.1806.01783
  about: >-
    It asks whether a Tucker model with a fixed core gives repeatable shared and task-specific synergies, compared with
    Tucker, PARAFAC and NMF.
  claimed: a Tucker model with a fixed core gives repeatable shared and task-specific synergies, which agree with those of NMF.
  untested: How fast the authors' own programs ran, and that NMF, unlike constrained Tucker, is not robust to shuffled repetitions.
  departures:
    - Only the original configuration uses the paper's Ninapro wrist files. Raw EMG becomes RMS envelopes, resampled to one length.
    - Constrained Tucker follows the N-way Toolbox, which the paper names. The paper's changes to it are not public. Its repetition mode is orthogonal before smoothing, as by the toolbox's default; the paper does not list that constraint, and a free mode is a reading.
    - Repetitions are smoothed within each movement, which matches the paper's tables better than smoothing across them.
    - The Ninapro files here are of fingers. They are the paper's own people and sensors, but it confines itself to the wrist.
    - Stopping rules are not given. Tucker and PARAFAC use HALS with extrapolation, so times compare our solvers only.
    - Explained variance is uncentred, and Table 5 takes the closer of a movement's two NMF synergies.
    - The mean-activity control, the null data and the planted data are our additions.
  figures:
    fig2:
      title: "Figure 2: envelopes"
      caption: The two movements of the first degree of freedom, which are stacked into a time x channel x repetition tensor.
    fig4:
      title: "Figure 4: Tucker and PARAFAC over runs"
      caption: >-
        Non-negative Tucker [3,3,3] and rank-3 PARAFAC from different random starts. Columns have length 1 and are matched
        to the first run by correlation. A wide band means that the start decides the answer.
    fig5:
      title: "Figure 5: constrained Tucker"
      caption: >-
        One time course, and three synergies with their weight in each repetition. Each task-specific synergy
        starts on its movement's repetitions, and the shared one on all.
    fig6:
      title: "Figure 6: the NMF benchmark"
      caption: >-
        Two synergies for each repetition, matched and averaged. The most correlated pair across the two movements is
        taken as shared, whatever its correlation.
    fig7:
      title: "Figure 7: agreement with NMF"
      caption: >-
        For each subject, the correlation of each constrained Tucker synergy with the closer of the movement's two mean
        NMF synergies. Bars are histograms over subjects. The published means are from Ninapro DB1.
    fig8:
      title: "Figure 8: shuffled repetitions"
      caption: >-
        As Figure 5, after shuffling the repetitions and not the movements' labels. The mean of all activity is the same in any
        order, so a synergy close to it survives.
    planted:
      added: true
      once: true
      title: Recovery and false discovery
      caption: >-
        Two movements, ten channels and ten repetitions each. Left two: draws in which the planted shared synergy is found with
        r of 0.9 or more (higher is better); in the paper's model all synergies have one time course. Right two: draws in which one is reported although none exists (lower
        is better). The paper's methods have no way to report none, so NMF also runs with a threshold of r = 0.8.
        Our test, find_shared, was tuned on these data.
    steadiness:
      added: true
      once: true
      ours: true
      title: Tests of sharing on real recordings
      caption: >-
        Whether real movements share a synergy is not known, so the first two rows are neither good nor bad. Lower is better
        in the next three and the last. Our test's limits were set on the 3DC pairs.
  figure_tables:
    published: {title: "The numbers that the paper prints"}
    factors: {title: "One subject's factors: mean and SD of each weight over runs"}
    nmf_synergies: {title: "One subject's mean NMF synergies"}
  tables:
    table2: {rule: synergies_tables, title: "Table 2: non-negative Tucker, medians (explained variance and variation between runs in %)"}
    table3: {rule: synergies_tables, title: "Table 3: non-negative PARAFAC, medians (%)"}
    table4: {rule: synergies_tables, title: "Table 4: constrained Tucker, with HALS updates, without the shared component, and on values in random order (%); shares of fits that are degenerate"}
    table5: {rule: synergies_tables, title: "Table 5: correlation of each movement's NMF synergies with its own, the other and the shared synergy"}
    shuffling: {rule: synergies_tables, title: "Correlation of synergies before and after shuffling; also with channels permuted, and between real and permuted data (unrelated)"}
    planted: {rule: synergies_tables, title: "Planted data: draws (%) with a shared synergy reported and recovered, and its correlations. Our find_shared was tuned on these data"}
    sharing: {rule: synergies_tables, title: "Our test of sharing on each degree of freedom: the smallest angle and its limit in degrees"}
    steadiness: {rule: synergies_tables, title: "Real pairs of movements (%): the answer when a repetition is dropped, in halves, with channels permuted, and with a synergy added"}
    steadiness_scores: {rule: synergies_tables, title: "The same for each pair"}
    singular: {rule: synergies_tables, title: "Degenerate fits: their share, the shared synergy's correlation with the sum of the others as fitted and with the closer of them, and relative singular values"}
    nmf: {rule: synergies_tables, title: "The NMF benchmark: the shared pair's correlation, and VAF (%)"}
    sizes: {rule: synergies_tables, title: "Entries of each fitted model"}
    model_scores: {rule: synergies_tables, title: "Tables 2 to 4 by subject"}
    agreement_scores: {rule: synergies_tables, title: "Table 5 by subject"}
    shuffling_scores: {rule: synergies_tables, title: "Shuffling by subject"}
    role_scores: {rule: synergies_tables, title: "By subject and degree of freedom: each synergy's correlation with NMF's of its own role, shared or task-specific, and of the other"}
    planted_scores: {rule: synergies_tables, title: "By draw and overlap: the same with the planted synergies"}
