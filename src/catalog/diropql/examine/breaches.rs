//! Which clause an invalid input breaks.

/// `kind` is that of the reference's error.
pub(super) fn clause_broken(kind: &str) -> Option<&'static str> {
    Some(match kind {
        "unmatched-p" | "unmatched-q" => "matching",
        "missing-magic" => "file-magic",
        "bad-character" => "base85-alphabet",
        "group-overflow" => "base85-group",
        "lone-character" | "non-canonical-tail" => "base85-tail",
        "short-header" => "header-size",
        "reserved-byte" => "header-reserved",
        "wrong-length" | "dialect-length-in-bits" | "dialect-length-x64" => "header-length",
        "pad-too-large" | "non-zero-pad" | "dialect-pad-8" => "header-pad",
        "empty-codebook"
        | "empty-codeword"
        | "code-too-long"
        | "oversubscribed-code"
        | "incomplete-code" => "huffman-complete",
        "unassigned-code" | "leftover-bits" => "huffman-decode",
        "symbol-2" | "dialect-final-2" => "rle-no-two",
        "symbol-too-large" => "rle-offset",
        "not-in-alphabet" => "mtf-encode",
        "past-alphabet" => "mtf-decode",
        "sentinel-count" => "bwt-sentinel",
        "index-out-of-range" | "wrong-index" => "bwt-index",
        "short-cycle" => "bwt-inverse",
        _ if kind.ends_with("-limit") => "limits",
        _ => return None,
    })
}
