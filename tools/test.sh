#!/usr/bin/env bash
# Sets up a Debian machine, then runs every lint and test, and R CMD check, and prints each stage's
# time. Tests on real data run when REGCYCLE_SHARED names their folder, and then no test may skip.
#
# `tools/test.sh AREA` runs only the R tests in tests/testthat/test-AREA*.R.
set -euo pipefail
cd "$(dirname "$0")/.."
. tools/setup.sh

# Ends the stage under way, with its time, and starts the one named, if any.
stage() {
  if [ -n "${running:-}" ]; then
    local seconds=$((SECONDS - started))
    printf '%3d:%02d  %s\n' $((seconds / 60)) $((seconds % 60)) "$running" | tee -a "$work/times"
  fi
  running=${1:-} started=$SECONDS
  [ -z "$running" ] || printf '\n== %s\n' "$running"
}
root=$PWD
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$work"' EXIT
[ -z "${REGCYCLE_SHARED:-}" ] || REGCYCLE_SHARED=$(realpath -e "$REGCYCLE_SHARED")
export NOT_CRAN=true

area=${1:-}
if [ -n "$area" ] && ! compgen -G "tests/testthat/test-$area*.R" >/dev/null; then
  echo "No test file starts with test-$area. The areas are:" \
    $(ls tests/testthat | sed -n 's/^test-\([a-z]*\).*/\1/p' | sort -u) >&2
  exit 2
fi

stage "Setting up"
need_packages "${RUN_PACKAGES[@]}" devscripts git pandoc qpdf r-recommended zip \
  r-cran-{bayesplot,callr,curl,data.table,dplyr,future,haven,httpuv,jsonlite,knitr,lintr,mfilter} \
  r-cran-{openxlsx,pkgload,plm,readxl,rmarkdown,roxygen2,sf,testthat,vctrs,vdiffr,withr,xts,zoo}
need_rust lint

if [ -n "$area" ]; then
  stage "Installing"
  R CMD INSTALL --no-docs --no-byte-compile --no-test-load -l "$work" .
  stage "Testing $area"
  R_LIBS=$work Rscript -e 'testthat::test_dir("tests/testthat", paste0("^", commandArgs(TRUE)),' \
    -e '  reporter = "check", package = "regcycle", load_package = "installed")' "$area"
  stage
  exit
fi
need_oldest_rust

test_rust() {
  cd src/rust
  export CARGO_TARGET_DIR=$REGCYCLE_TARGET_DIR
  stage "Rust: rustfmt, check and clippy (beside the check)"
  cargo fmt --all --check
  cargo check --quiet --locked --workspace
  cargo clippy --quiet --locked --workspace --all-targets -- -D warnings
  stage "Rust: tests (beside the check)"
  with_oldest_rust cargo --version
  with_oldest_rust cargo test --quiet --locked --workspace
  stage
}
# lintr needs the package installed, which R CMD check does first.
lint_r() {
  until grep -qs '^\* DONE' "$work/regcycle.Rcheck/00install.out"; do sleep 2; done
  stage "lintr (beside the check)"
  R_LIBS="$work/regcycle.Rcheck" Rscript -e 'library(regcycle); found <- lintr::lint_dir()' \
    -e 'print(found); quit(status = length(found) > 0)'
  stage
}
stage
# These take the second core while R CMD check runs.
{ (test_rust); lint_r; } >"$work/beside.log" 2>&1 &
beside=$!

stage "R CMD build, with the vignettes"
# An empty repository keeps the check off the network.
mkdir -p "$work/repository/src/contrib"
: >"$work/repository/src/contrib/PACKAGES"
echo "options(repos = c(CRAN = 'file://$work/repository'))" >"$work/Rprofile"
export R_PROFILE_USER="$work/Rprofile"
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false _R_CHECK_TESTS_NLINES_=200
# A copy of the source alone, since R CMD build would first copy cargo's cache too.
mkdir "$work/regcycle"
tar -c --exclude=./.git --exclude=./src/rust/target --exclude=./output . | tar -x -C "$work/regcycle"
cd "$work"
R CMD build regcycle
stage "R CMD check, with the examples and tests"
# Building has just run the vignettes.
R CMD check --as-cran --no-manual --no-vignettes regcycle_*.tar.gz
if grep -E '^Status:.*(ERROR|WARNING)' regcycle.Rcheck/00check.log; then exit 1; fi
tally=$(grep -E '^\[ FAIL' regcycle.Rcheck/tests/testthat.Rout | tail -n 1)
echo "$tally"
if [ -n "${REGCYCLE_SHARED:-}" ] && [[ $tally != *"SKIP 0 "* ]]; then
  cat regcycle.Rcheck/tests/testthat.Rout
  exit 1
fi

stage "No static library is left for R 4.5 to scan"
if find regcycle.Rcheck/00_pkg_src -name '*.a' | grep .; then exit 1; fi

export R_LIBS="$work/regcycle.Rcheck"
cd "$work/regcycle"
stage "Generated files are up to date"
cp "$R_LIBS/regcycle/libs/regcycle.so" src/
Rscript tools/document.R
for generated in NAMESPACE R/extendr-wrappers.R man; do diff -r "$root/$generated" "$generated"; done

stage "Waiting for the Rust tests and lintr"
wait "$beside" && status=0 || status=$?
cat "$work/beside.log"
[ "$status" = 0 ]
stage
printf '\n== All passed in %d:%02d\n' $((SECONDS / 60)) $((SECONDS % 60))
cat "$work/times"
