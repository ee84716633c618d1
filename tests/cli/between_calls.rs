//! Faults that no single small request shows: at the ends of buffers, and in state that leaks.

use serde_json::Value;

use crate::support::{checkout, run, textpress};
use crate::{Folder, assert_has, reference, verdicts};

fn compiled_filter(folder: &Folder) -> String {
    let (source, program) = (checkout("tests/cli/scsu_filter.c"), folder.path("filter"));
    run("cc", &["-O1", "-o", &program, source.to_str().unwrap()], "").text();
    program
}

fn causes(arguments: &[&str]) -> Vec<Value> {
    let report = textpress(&[arguments, &["--format", "json"]].concat(), "").json();
    report["subjects"][0]["causes"].as_array().unwrap().clone()
}

#[test]
fn a_right_program_passes_and_its_wasteful_encoder_is_pointed_out() {
    let folder = Folder::new();
    let filter = compiled_filter(&folder);
    let [decoder, encoder] = ["-d", "-e"].map(|flag| format!("{filter} {flag}"));
    let report = textpress(
        &["check", "scsu", "--decoder", &decoder, "--encoder", &encoder, "--format", "json"],
        "",
    );
    assert_eq!(report.code, Some(0), "{}", report.json()["subjects"]);
    let size = &report.json()["subjects"][0]["size"];
    assert!(size["subject"].as_u64() > size["reference"].as_u64(), "{size}");
}

#[test]
fn a_default_run_catches_a_fault_at_the_end_of_a_buffer() {
    let folder = Folder::new();
    let filter = compiled_filter(&folder);
    for (role, bug) in [
        ("--decoder", "-d short-read"),
        ("--decoder", "-d full-buffer"),
        ("--decoder", "-d full-output"),
        ("--encoder", "-e full-buffer"),
    ] {
        for command in ["check", "diff"] {
            let causes = causes(&[command, "scsu", role, &format!("{filter} {bug}")]);
            assert_eq!(causes.len(), 1, "{command} {bug}");
            let failure = &causes[0]["failure"];
            // Far less than the megabyte that was sent, and no more than a few buffers.
            let most = if bug.ends_with("short-read") { 3 } else { 64 * 1024 };
            assert!(failure["input"].as_str().unwrap().len() <= 2 * most, "{command} {bug}");
            assert_eq!(failure["pieces"] == 1, bug.ends_with("short-read"), "{command} {bug}");
        }
    }
}

#[test]
fn a_long_failure_is_shown_by_its_place_and_can_be_saved() {
    let folder = Folder::new();
    let (decoder, saved) = (compiled_filter(&folder) + " -d full-output", folder.path("found"));
    let ran =
        textpress(&["diff", "scsu", "--decoder", &decoder, "--cases", "400", "--save", &saved], "");
    assert_has(&ran.printed(), &["times over", "first difference, at byte "]);
    assert!(ran.printed().lines().count() < 40);
    assert_eq!(verdicts(&["--vectors", &saved]).0, 0);
    assert_eq!(verdicts(&["--vectors", &saved, "--decoder", &decoder]).0, 1);
}

/// A child that misreads the byte 80 for ever once it has decoded an SD1 to index 68.
fn leaky(folder: &Folder) -> String {
    let script = format!(
        r#"while read -r line; do
             case $line in *'"decode"'*'"input":"'*1968*) leaked=1;; *) [ "$leaked" ] && case $line in
               *'"decode"'*'"input":"'*80'"'*) line="${{line%80\"*}}81\"}}";; esac;; esac
             printf '%s\n' "$line"
           done | {} | while read -r reply; do printf '%s\n' "${{reply%%,\"abilities*}}" | tr -d '}}\n'; echo }}; done"#,
        reference("serve")
    );
    format!("sh {}", folder.write("leaky.sh", script))
}

#[test]
fn state_that_leaks_is_one_cause_with_the_request_that_leaves_it() {
    let folder = Folder::new();
    let (server, saved) = (leaky(&folder), folder.path("found"));
    let diff = |jobs| {
        textpress(
            &[
                "diff", "scsu", "--server", &server, "--cases", "200", "--save", &saved,
                "--format", "json", "-j", jobs,
            ],
            "",
        )
    };
    let ran = diff("1");
    assert_eq!(ran.printed(), diff("4").printed());
    let report = ran.json();
    let [cause] = &report["subjects"][0]["causes"].as_array().unwrap()[..] else {
        panic!("{report:#}")
    };
    let [earlier] = &cause["failure"]["after"].as_array().unwrap()[..] else { panic!("{cause:#}") };
    assert_eq!((&earlier["input"], &cause["failure"]["input"]), (&"1968".into(), &"80".into()));
    assert_eq!(cause["failure"]["clauses"], Value::Array(Vec::new()));

    let repeat = cause["failure"]["repeat"].as_str().unwrap().strip_prefix("textpress ").unwrap();
    run("sh", &["-c", &reference(repeat)], "").fails(1, &[]);
    assert_eq!(verdicts(&["--vectors", &saved, "--server", &reference("serve")]).0, 0);
}
