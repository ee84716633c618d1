//! `vectors`, and a user's own vector files.

use crate::support::{as_people_save, checkout, textpress};
use crate::{Folder, assert_has, verdicts};

const HEAD: &str = "version = 1\ncodec = 'scsu'\ndirection = 'decode'\norigin = 'derived'\n";
const SOUND: &str = "[[case]]\nid = 'mine/a'\nwhy = 'é is one byte.'\nclauses = ['active-window']\ninput = { hex = 'E9' }\noutput = 'é'\n";

#[test]
fn a_users_vectors_are_run_however_they_were_saved() {
    let folder = Folder::new();
    for (how, saved) in as_people_save(&format!("{HEAD}{SOUND}")) {
        folder.write("deep/mine.toml", saved);
        assert_eq!(
            verdicts(&["--vectors", &folder.path("")]),
            (0, vec!["passed".to_owned()]),
            "{how}"
        );
    }
    folder.write("deep/mine.toml", format!("{HEAD}{}", SOUND.replace("'é'", "'e'")));
    assert_eq!(verdicts(&["--vectors", &folder.path("")]), (1, vec!["failed".to_owned()]));
}

#[test]
fn data_may_be_joined_repeated_and_kept_in_files() {
    let folder = Folder::new();
    folder.write("files/not-a-case.toml", "ab");
    folder.write("a.toml", format!("{HEAD}[[case]]\nid = 'a'\ninput = [{{ file = 'files/not-a-case.toml', repeat = 2 }}, 'c']\noutput = 'ababc'"));
    assert_eq!(verdicts(&["--vectors", &folder.path("")]), (0, vec!["passed".to_owned()]));
}

#[test]
fn a_wrong_vector_file_says_where() {
    let folder = Folder::new();
    textpress(&["check", "--vectors", &folder.path("")], "").fails(2, &["holds no case"]);
    for (body, words) in [
        (SOUND.replace("output", "outptu"), &["a.toml", "line 10", "outptu"][..]),
        (SOUND.replace("E9", "E"), &["mine/a", "input", "no partner"]),
        (format!("{SOUND}round-trip = true"), &["exactly one"]),
        (format!("{SOUND}options = {{ losy = true }}"), &["did you mean lossy?"]),
        (SOUND.repeat(2), &["used twice"]),
    ] {
        textpress(&["check", "--vectors", &folder.write("a.toml", format!("{HEAD}{body}"))], "")
            .fails(1, words);
    }
}

#[test]
fn lint_finds_duplicates_unknown_clauses_and_missing_reasons() {
    let folder = Folder::new();
    let careless = SOUND.replace("active-window", "no-such").replace("é is one byte.", "");
    let ran = textpress(
        &[
            "vectors",
            "lint",
            "--vectors",
            &folder.write("a.toml", format!("{HEAD}{SOUND}{careless}")),
        ],
        "",
    );
    assert_eq!(ran.code, Some(1));
    assert_has(
        &ran.printed(),
        &["duplicate id", "duplicate of mine/a", "unknown clause \"no-such\"", "missing reason"],
    );
}

#[test]
fn lint_finds_an_option_that_changes_nothing() {
    let folder = Folder::new();
    let lint = |input: &str| {
        let case = format!("{HEAD}{}options = {{ lossy = true }}", SOUND.replace("E9", input));
        textpress(&["vectors", "lint", "--vectors", &folder.write("a.toml", case)], "")
    };
    assert_has(&lint("E9").printed(), &["needless option \"lossy\""]);
    assert_eq!(lint("0C").text(), "");
}

#[test]
fn coverage_fails_when_a_clause_has_no_case() {
    textpress(&["vectors", "coverage"], "").fails(0, &["covered"]);
    let folder = Folder::new();
    textpress(
        &["vectors", "coverage", "--vectors", &folder.write("a.toml", format!("{HEAD}{SOUND}"))],
        "",
    )
    .fails(1, &["1 of "]);
}

#[test]
fn coverage_counts_what_the_cases_rest_on() {
    let row = |arguments: &[&str]| {
        let printed = textpress(&[&["vectors", "coverage"], arguments].concat(), "").printed();
        printed.lines().last().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    // Derived from the document, and confirmed by ICU.
    let id = "scsu/encode/empty";
    assert_has(&textpress(&["vectors", "show", id], "").text(), &["derived"]);
    assert_eq!(row(&[id]), "all 1 0 1 0");

    let case =
        |id: &str, origin: &str| format!("{}origin = '{origin}'\n", SOUND.replace("mine/a", id));
    let cases =
        [case("a", "spec"), case("b", "peer"), case("c", "regression"), case(id, "derived")];
    let folder = Folder::new();
    assert_eq!(
        row(&["--vectors", &folder.write("a.toml", [HEAD, &cases.concat()].concat())]),
        "all 4 1 1 2"
    );
}

#[test]
fn list_selects_the_cases_and_snapshots_that_rest_on_a_clause_or_a_reading() {
    for (flag, key, id) in
        [("--clause", "clauses", "huffman-update"), ("--reading", "readings", "T5")]
    {
        let export = textpress(&["vectors", "export", "gsm0342*"], "").json();
        let cases = export["cases"].as_array().unwrap().iter();
        let naming = cases.filter(|case| case[key].as_array().unwrap().contains(&id.into()));
        let expected: Vec<_> = naming.map(|case| case["id"].as_str().unwrap()).collect();

        let printed = textpress(&["vectors", "list", "gsm0342*", flag, id], "").text();
        let words = printed.lines().map(|line| line.split(' ').next().unwrap());
        let (snapshots, ids): (Vec<_>, Vec<_>) = words.partition(|word| word.ends_with(".snap"));
        assert_eq!(ids, expected);
        assert!(snapshots.contains(&"snapshots/gsm0342/gsm0342-huffman__aaa-example-encode.snap"));
        assert!(snapshots.iter().all(|path| checkout(path).exists()), "{snapshots:?}");
    }
    textpress(&["vectors", "list", "--clause", "hufman-update"], "")
        .fails(2, &["did you mean huffman-update?"]);
    textpress(&["vectors", "list", "scsu", "--reading", "T5"], "").fails(2, &["no reading"]);
}

#[test]
fn list_finds_a_snapshot_whose_trace_alone_follows_the_clause() {
    let id = "diropqlz/encode/worked-example";
    let printed = textpress(&["vectors", "list", id, "--clause", "bwt-sort"], "").text();
    assert_eq!(printed, "snapshots/diropql/diropqlz__encode__worked-example.snap\n");
}

#[test]
fn show_and_export_give_the_whole_case() {
    let id = "scsu/windows/extended-zero";
    assert_has(
        &textpress(&["vectors", "show", id], "").text(),
        &["peer (ICU 72)", "0B 00 00 80 FF", "SDX: move window 0"],
    );
    let case = &textpress(&["vectors", "export", id], "").json()["cases"][0];
    assert_eq!(
        (&case["input"], &case["expect"]["hex"]),
        (&"0b000080ff".into(), &"f0908080f09081bf".into())
    );
}
