"""Finding and rebuilding the bad channels of surface EMG, above all of high-density (HD-sEMG) grids.

- The detectors and interpolation of Farago and Chan (2023): ``prd_detector``, ``rms_detector``, ``nmi_detector`` and
  ``interpolation``.
- This project's detector: ``fault_detector``, which draws on ``waveform``, ``packets``, ``spectra`` and
  ``comparisons``. Its rebuilding is ``kriging``.
- What a repair needs to place faults in time: ``levels``, ``stretches`` and ``power_line``.
"""
