#!/usr/bin/env bash
# Sets up a Debian machine, installs regcycle into output/library and runs the four models.
set -euo pipefail
cd "$(dirname "$0")/.."
. tools/setup.sh
need_packages "${RUN_PACKAGES[@]}"
need_rust
mkdir -p output/library
R CMD INSTALL --library=output/library .
R_LIBS="$PWD/output/library${R_LIBS:+:$R_LIBS}" Rscript tools/demo.R output
