#!/usr/bin/env bash
# Installs all that the tests need, builds, and runs them.
set -euo pipefail
cd "$(dirname "$0")/.."

mapfile -t packages < scripts/test-packages.txt
if ! command -v apt-get > /dev/null; then
  echo "No apt here: install the equivalents of scripts/test-packages.txt yourself." >&2
elif ! dpkg -s "${packages[@]}" > /dev/null 2>&1; then
  as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
fi

npm ci --ignore-scripts
npm run build
npx vitest run "$@"
