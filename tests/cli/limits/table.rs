//! Walks the table of docs/limits.md: each limit at its default, from just below and just above.
//!
//! The rows that need an optimised build are ignored by default:
//! `cargo test --release --test cli limits -- --ignored`

use std::fs;

use super::{formats, general};
use crate::support::checkout;

/// Declares a test for each row, and the list of the rows' first two cells.
macro_rules! walks {
    ($($(#[$pace:meta])* $limit:literal, $default:literal => $module:ident::$walk:ident,)*) => {
        const WALKED: &[[&str; 2]] = &[$([$limit, $default]),*];

        $(
            #[test]
            $(#[$pace])*
            fn $walk() {
                $module::$walk();
            }
        )*
    };
}

walks! {
    #[ignore = "needs --release"] "`--max-input`", "256 MiB" => general::input,
    "`--max-line`", "1 MiB" => general::line,
    #[ignore = "needs --release"] "`--max-rows`", "100,000" => general::rows,
    #[ignore = "needs --release"] "`--max-shown`", "16 MiB" => general::shown,
    #[ignore = "needs --release"] "`--max-map`", "16 MiB" => formats::map,
    "`--max-match`", "1,024" => formats::match_length,
    #[ignore = "needs --release"] "`--max-steps`", "10^12" => formats::steps,
    #[ignore = "needs --release"] "`--max-output`", "256 MiB" => formats::output,
    #[ignore = "needs --release"] "`--max-commands`", "128 Mi" => formats::commands,
    #[ignore = "needs --release"] "`--max-characters`", "16 Mi" => formats::characters,
    "`--max-header`", "256" => formats::header,
    #[ignore = "needs --release"] "`--max-modes`", "10,000" => formats::modes,
    "`--max-parameters`", "1 MiB" => formats::parameters,
    #[ignore = "waits for the time-out"] "`--timeout`", "10 s" => general::timeout,
    #[ignore = "waits for the time-out"] "`--start-timeout`", "20 s" => general::start_timeout,
    #[ignore = "needs --release"] "`--max-reply`", "16 MiB" => general::reply,
    #[ignore = "needs --release"] "`--max-request`", "64 MiB" => general::request,
    "Length of a program", "2^31 - 2" => formats::program_length,
    "Number in a header", "32 bits" => formats::header_number,
    "Shared keywords", "2 Mi" => formats::shared_keywords,
    #[ignore = "needs --release"] "Vector file", "256 MiB" => general::vector_file,
    "`--impl` file", "16 MiB" => general::impl_file,
}

#[test]
fn every_row_is_walked() {
    let page = fs::read_to_string(checkout("docs/limits.md")).unwrap();
    let rows = page.lines().filter_map(|line| {
        let mut cells = line.strip_prefix("| ")?.split(" | ");
        Some([cells.next()?, cells.next()?]).filter(|[limit, _]| *limit != "Limit")
    });
    assert_eq!(Vec::from_iter(rows), WALKED);
}
