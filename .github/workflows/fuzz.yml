name: fuzz

# A pull request gets a short run from the latest corpus. Each night a long run grows that corpus,
# minimises it and stores it for the next run.
on:
  pull_request:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: fuzz-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  fuzz:
    strategy:
      fail-fast: false
      matrix:
        family: [scsu, ldude, yudit, diropql, gsm0342, harness]
    runs-on: ubuntu-latest
    timeout-minutes: 180
    env:
      FAMILY: ${{ matrix.family }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: rustup update stable
      - uses: actions/cache/restore@v4
        with:
          path: fuzz/corpus
          key: corpus-${{ matrix.family }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: corpus-${{ matrix.family }}-
      - if: github.event_name == 'pull_request'
        run: .ci/fuzz 30 "$FAMILY"
      - if: github.event_name != 'pull_request'
        run: FUZZ_MINIMISE=1 .ci/fuzz 900 "$FAMILY"
      - if: ${{ !cancelled() && github.event_name != 'pull_request' }}
        uses: actions/cache/save@v4
        with:
          path: fuzz/corpus
          key: corpus-${{ matrix.family }}-${{ github.run_id }}-${{ github.run_attempt }}
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: findings-${{ matrix.family }}
          path: |
            fuzz/regressions
            fuzz/artifacts

  # What takes too long for `.ci/run`: every short text on SCSU's `--best`.
  exhaustive:
    if: github.event_name != 'pull_request'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: rustup update stable
      - run: cargo test --locked --profile optimised --test formats -- --ignored
