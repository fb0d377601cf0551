# The conda route. Afterwards: conda activate emgtensor && pip install --no-deps -e .
name: emgtensor
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - h5py>=3.10
  - jinja2>=3.1
  - jsonschema>=4.20
  - lazy-loader>=0.4
  - matplotlib-base>=3.9
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2
  - pip>=23
  - pooch>=1.8
  - pyyaml>=6.0
  - scikit-learn>=1.6
  - scipy>=1.13
  - snakemake-minimal>=9.0,<10
  - statsmodels>=0.14.4
  - tensorly>=0.9
  - tqdm>=4.66
  - pip:
      - edfio>=0.4.10
      - ezc3d>=1.5.19
      - pymatreader>=1.0
      - wfdb>=4.3
