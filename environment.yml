# The dependencies of pyproject.toml, for conda. A test keeps the two in step.
name: kcsr
channels: [conda-forge, bioconda]
dependencies:
  - python>=3.11,<3.13 # ClaSP, CLaP and FLUSS run on no later one
  - charset-normalizer>=3.3
  - h5py>=3.11
  - jinja2>=3.1
  - jsonschema>=4.18
  - librosa>=0.11,<1 # the major version that is tested
  - llvmlite>=0.44
  - matplotlib>=3.9
  - narwhals>=2.0.1
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2.3
  - pillow>=10
  - pooch>=1.8
  - psutil>=6
  - python-calamine>=0.3
  - pywavelets>=1.9
  - pyyaml>=6
  - requests>=2.31
  - ruptures>=1.1.10
  - scikit-learn>=1.6
  - scipy>=1.13
  - snakemake>=9.27
  - pysoundfile>=0.12
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - pip
  - pip:
      - wfdb>=4.3.1 # conda-forge's 4.3.0 cannot be imported with pandas 3
      - --editable .
