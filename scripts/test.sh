#!/usr/bin/env bash
# Installs all that the tests need, builds, and runs them.
set -euo pipefail
cd "$(dirname "$0")/.."

mapfile -t packages < scripts/test-packages.txt
bash scripts/install-packages.sh "${packages[@]}"

npm ci --ignore-scripts
npm run build
npx vitest run "$@"
