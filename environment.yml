# The conda route. Afterwards: conda activate emgtensor && pip install --no-deps -e .
# `snakemake --sdm conda` runs every job in this environment.
name: emgtensor
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.4.2
  - filelock>=3.13
  - h5py>=3.13
  - jinja2>=3.1
  - jsonschema>=4.20
  - lazy-loader>=0.4
  - matplotlib-base>=3.9
  - numba>=0.61.2
  - numpy>=2.2.3
  - packaging>=24
  - pandas>=2.2.3
  - pillow>=10
  - pip>=23
  - psutil>=5.9
  - pyyaml>=6.0
  - requests>=2.31
  - scikit-learn>=1.6
  - scipy>=1.15
  - statsmodels>=0.14.4
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - urllib3>=2.0.2
  - pip: # conda-forge lacks these, or their recent releases.
      - bioread>=2025.5.2
      - c3d>=0.6
      - edfio>=0.4.14
      - mat-io>=1.0.2
      - pymatreader>=1.0
      - python-calamine>=0.4
      - snakemake>=9.0,<10
      - snakemake-interface-logger-plugins>=1.2.4
      - tensorly>=0.9
      - wfdb>=4.3
