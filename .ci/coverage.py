#!/usr/bin/env python3
"""Prints how many lines of src/codec the fuzz corpora run, and how many the vectors run.

Usage: .ci/coverage.py

It needs llvm-cov and llvm-profdata of the LLVM version in `rustc -vV` (Debian's llvm-22), or
LLVM_COV and LLVM_PROFDATA naming them. Each line that was missed is listed in
target/coverage/missed-by-corpora.txt or missed-by-vectors.txt.
"""

import os
import re
import subprocess
from collections.abc import Iterator
from functools import reduce
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
CODEC = ROOT / "src/codec"
BUILD = ROOT / "target/coverage"
REPLAY = BUILD / "replay"


class Omission(NamedTuple):
    """Lines that are not counted."""

    # Matches the paths of whole files.
    files: str
    # Matches where a piece of code begins. The piece ends where its brackets close.
    code: str = "(?!)"
    # Matches the paths of the files in which such pieces are looked for.
    within: str = ""


# The text of traces and errors, twins that only tests call, and `const fn`s, most of which build
# tables while the crate is compiled.
NEVER_COUNTED = Omission(
    files=r"/error/|/(error|excerpt|reason|steps|twin)\.rs$|/codec/\w+\.rs$",
    code=r"\.record\(|\bimpl\b[^{;]*\b(Display|Debug) for\b|\bconst fn\b"
    r"|\bfn \w+[^{;]*(-> Step\b|&mut fmt::)|\bfn (describe|explain|show|\w*clauses)\b",
)
# A vector only encodes or decodes, as the command line does. So it cannot reach these.
BEYOND_VECTORS = [
    # SCSU's adapters for `std::io` and UTF-16, and the vector loops of another processor.
    Omission(
        files=r"/scsu/(adapters|utf16|kernel/vector/avx\w+)\.rs$",
        code=r"\bfn \w+_utf16\b",
    ),
    # DC3, since libsais sorts in its place.
    Omission(files=r"/dc3\.rs$", code=r"\bfn from_suffixes\b"),
    # What compiles, converts and writes Yudit maps.
    Omission(
        files=r"/yudit/(source/|machine/build)",
        code=r"\bfn (write\w*|put_\w+|lay_out|into_format|from_sections|pairs_of|obstacle"
        r"|\w+_machines\w*)\b",
        within=r"/yudit/(map|nton|umap|cursor|machine/mod)\.rs$",
    ),
    # What audits them.
    Omission(
        files=r"/yudit/(audit|machine/check)",
        code=r"\bfn (special_rules|narrow)\b",
        within="/yudit/",
    ),
    # The functions with which a Rust program converts a whole text.
    Omission(files=r"/(ldude/mod|yudit/mod|yudit/stream)\.rs$"),
]

Lines = dict[Path, dict[int, bool]]


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def llvm(tool: str) -> str:
    version = re.findall(r"LLVM version: (\d+)", output("rustc", "-vV"))[0]
    return os.environ.get(f"LLVM_{tool.upper()}", f"llvm-{tool}-{version}")


def build() -> None:
    """Instruments this crate alone, so that its dependencies need not be built again."""
    flags = ["-C", "instrument-coverage", "-C", "opt-level=1"]
    cargo = [
        "cargo",
        "rustc",
        "--lib",
        "--features",
        "fuzzing",
        "--target-dir",
        "target",
    ]
    output(*cargo, "--", *flags)
    BUILD.mkdir(exist_ok=True)
    library = [
        "--extern",
        "textpress=target/debug/libtextpress.rlib",
        "-L",
        "target/debug/deps",
    ]
    output(
        "rustc",
        "--edition=2024",
        "fuzz/examples/replay.rs",
        "-o",
        REPLAY,
        *library,
        *flags,
    )


def measure(inputs: str) -> Lines:
    """For each counted line of each file, whether these inputs run it."""
    raw, merged = BUILD / f"{inputs}.profraw", BUILD / f"{inputs}.profdata"
    environment = os.environ | {"LLVM_PROFILE_FILE": str(raw)}
    subprocess.run([REPLAY, inputs], check=True, env=environment)
    output(llvm("profdata"), "merge", "-sparse", raw, "-o", merged)
    report = output(
        llvm("cov"), "export", "-format=lcov", f"-instr-profile={merged}", REPLAY, CODEC
    )
    files: Lines = {}
    for record in report.split("SF:")[1:]:
        path = Path(record.partition("\n")[0]).resolve()
        counts = re.findall(r"^DA:(\d+),(\d+)", record, re.MULTILINE)
        files[path] = {int(line): count != "0" for line, count in counts}
    return without(files, NEVER_COUNTED)


def without(files: Lines, omission: Omission) -> Lines:
    kept: Lines = {}
    for path, lines in files.items():
        if not re.search(omission.files, str(path)):
            is_within = re.search(omission.within, str(path))
            source = path.read_text(encoding="utf-8") if is_within else ""
            omitted = set(lines_of(omission.code, source))
            kept[path] = {n: is_run for n, is_run in lines.items() if n not in omitted}
    return kept


def lines_of(start: str, source: str) -> Iterator[int]:
    """The numbers of the lines of each piece of code that begins with a match of `start`."""
    # Brackets in comments and literals must not count.
    literal = r"//[^\n]*|\"(?:\\.|[^\"\\])*\"|'(?:\\.|[^'\\])'"
    code = re.sub(literal, lambda m: "\n" * m[0].count("\n"), source, flags=re.DOTALL)
    for found in re.finditer(start, code):
        opening, closing = "()" if found[0] == ".record(" else "{}"
        end, depth = code.index(opening, found.end() - 1), 1
        while depth:
            end += 1
            depth += (code[end] == opening) - (code[end] == closing)
        first, last = (code.count("\n", 0, at) + 1 for at in (found.start(), end))
        yield from range(first, last + 1)


def list_missed(inputs: str, files: Lines) -> None:
    with (BUILD / f"missed-by-{inputs}.txt").open("w", encoding="utf-8") as listing:
        for path, lines in sorted(files.items()):
            source = path.read_text(encoding="utf-8").split("\n")
            for line in (line for line, is_run in lines.items() if not is_run):
                text = source[line - 1].strip()
                print(f"{path.relative_to(ROOT)}:{line}: {text}", file=listing)


def share(files: Lines, family: str) -> str:
    own = (lines for path, lines in files.items() if CODEC / family in path.parents)
    runs = [is_run for lines in own for is_run in lines.values()]
    return f"{sum(runs) / len(runs):.1%} of {len(runs)}"


def main() -> None:
    os.chdir(ROOT)
    build()
    corpora, vectors = measure("corpora"), measure("vectors")
    list_missed("corpora", corpora)
    list_missed("vectors", vectors)
    in_reach = reduce(without, BEYOND_VECTORS, vectors)
    rows = [["family", "fuzz corpora", "vectors", "vectors, within their reach"]]
    for family in sorted(folder.name for folder in CODEC.iterdir() if folder.is_dir()):
        shares = [share(files, family) for files in (corpora, vectors, in_reach)]
        rows.append([family, *shares])
    for row in rows:
        print("".join(f"{cell:16}" for cell in row).rstrip())


if __name__ == "__main__":
    main()
