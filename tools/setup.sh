#!/usr/bin/env bash
# Sourced by the other scripts. `need_packages` installs whichever Debian packages are missing, and
# `need_rust` a new enough Rust. Both use sudo unless run as root.

RUN_PACKAGES=(
  r-base-core r-base-dev ca-certificates fonts-dejavu-core
  r-cran-{cli,codetools,generics,ggplot2,posterior,rlang,tibble}
)

need_packages() {
  local missing=() package sudo=
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || sudo=sudo
  echo "Installing ${missing[*]}"
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# With the argument "lint", clippy and rustfmt too.
need_rust() {
  export PATH="$PATH:$HOME/.cargo/bin"
  local packages=(rustc cargo) web=(rustc-web cargo-web)
  if sh ./configure >/dev/null 2>&1; then
    [ "${1:-}" = lint ] || return 0
    { cargo clippy --version && cargo fmt --version; } >/dev/null 2>&1 && return 0
    command -v rustup >/dev/null && rustup component add clippy rustfmt && return 0
  fi
  if [ "${1:-}" = lint ]; then
    packages+=(rust-clippy rustfmt)
    web+=(rust-web-clippy rustfmt-web)
  fi
  # Debian's stable releases carry a current Rust under the -web names.
  need_packages "${web[@]}" || need_packages "${packages[@]}"
  export PATH="/usr/bin:$PATH"
  sh ./configure
}

export LANG=C.UTF-8
export REGCYCLE_TARGET_DIR="${REGCYCLE_TARGET_DIR:-$PWD/src/rust/target}"
