#!/usr/bin/env bash
# Installs the Debian packages that are named as arguments, unless all of them are there.
set -euo pipefail

if ! command -v apt-get > /dev/null; then
  echo "No apt here: install the equivalents of these packages yourself: $*" >&2
elif ! dpkg -s "$@" > /dev/null 2>&1; then
  as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
fi
