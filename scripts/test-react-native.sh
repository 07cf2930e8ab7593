#!/usr/bin/env bash
# Checks examples/react-native with its own toolchain, against the engine as it is built now. Needs ffmpeg.
set -euo pipefail
cd "$(dirname "$0")/../examples/react-native"

npm ci --prefer-offline --no-audit --no-fund
npm run engine
npm run typecheck
npm test
npm run size
npm run test:metro
