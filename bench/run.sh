#!/usr/bin/env bash
# Runs regcycle and its peers on the same data, and rewrites the tables in docs/performance.md.
# REGCYCLE_SHARED names the folder with the papers' data. Use an otherwise idle machine.
# Name sections (see bench/run.R) to run only those.
set -euo pipefail
cd "$(dirname "$0")/.."
: "${REGCYCLE_SHARED:?must name the folder with the data}"
. tools/setup.sh
need_packages "${RUN_PACKAGES[@]}" jags python3-venv \
  r-cran-{bh,callr,knitr,matrix,mfilter,rcppeigen,rjags,rstan}
need_rust
mkdir -p output/library output/library-{plain,general,0.5.0}
# PyPI's statsmodels comes with a tuned BLAS, and is many times faster than Debian's.
python3 -m venv output/python
output/python/bin/pip install --quiet statsmodels
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
only="--no-default-features --features"
REGCYCLE_CARGO_FLAGS="$only unrolled" R CMD INSTALL --library=output/library-plain .
REGCYCLE_CARGO_FLAGS="$only dispatch" R CMD INSTALL --library=output/library-general .
if [ ! -d output/library-0.5.0/regcycle ]; then
  git archive --prefix=release/ 1432dd1 | tar -x -C output
  R CMD INSTALL --library=output/library-0.5.0 output/release
fi
R CMD INSTALL --library=output/library .
R_LIBS="$PWD/output/library" Rscript bench/run.R "$@"
