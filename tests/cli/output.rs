//! Output: files that are replaced only on success, pipes, full disks and terminals.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::support::{run, textpress};
use crate::{Folder, assert_has, reference};

#[test]
fn a_failed_run_leaves_the_file_as_it_was() {
    let folder = Folder::new();
    let file = folder.write("out", "precious");
    let late_fault = [&[b'a'; 500_000][..], b"\x0C"].concat();
    textpress(&["decode", "scsu", "-o", &file], &late_fault).fails(1, &["byte 500000"]);
    textpress(&["decode", "scsu", "-o", &folder.path("new")], &late_fault).fails(1, &[]);
    textpress(&["decode", "scsu", "--lines", "--hex", "--keep-going", "-o", &file], "41\n0c\n")
        .fails(1, &["left as it was"]);
    textpress(&["check", "scsu", "--decoder", "no-such-program", "-o", &file], "").fails(2, &[]);
    assert_eq!(
        (fs::read_to_string(&file).unwrap().as_str(), folder.names()),
        ("precious", vec!["out".to_owned()])
    );
}

#[test]
fn keep_going_writes_its_good_lines_to_a_new_file() {
    let folder = Folder::new();
    textpress(
        &["decode", "scsu", "--lines", "--hex", "--keep-going", "-o", &folder.path("new")],
        "0c\n41\n",
    )
    .fails(1, &[]);
    assert_eq!(fs::read(folder.path("new")).unwrap(), b"\nA\n");
}

#[test]
fn the_output_may_be_the_input_and_keeps_its_mode_and_links() {
    let folder = Folder::new();
    let (file, link) = (folder.write("text", "мир"), folder.path("link"));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("text", &link).unwrap();
    textpress(&["encode", "scsu", &file, "-o", &link], "").bytes();
    assert_eq!(fs::read(&file).unwrap(), b"\x12\xBC\xB8\xC0");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(fs::symlink_metadata(link).unwrap().is_symlink());
}

#[test]
fn a_closed_pipe_is_quiet() {
    for command in ["decode scsu </dev/zero", "vectors export"] {
        let ran =
            run("sh", &["-c", &format!("({}; echo $? >&2) | head -c 1", reference(command))], "");
        assert_eq!(ran.stderr, "0\n", "{command}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_exit_2() {
    textpress(&["encode", "scsu", "-o", "/dev/full"], "a").fails(2, &["No space left"]);
    run("sh", &["-c", &reference("encode scsu >/dev/full")], "a".repeat(3_000_000))
        .fails(2, &["No space left"]);
    run("sh", &["-c", &reference("codecs >/dev/full")], "").fails(2, &["No space left"]);
}

#[test]
#[cfg(target_os = "linux")]
fn binary_output_to_a_terminal_is_refused() {
    let on_terminal = |command| run("script", &["-qec", &reference(command), "/dev/null"], "");
    for (command, hint) in [
        ("encode scsu /dev/null", "--hex"),
        ("decode scsu-lines /dev/null", "--text-encoding utf-8"),
    ] {
        let ran = on_terminal(command);
        assert_eq!(ran.code, Some(2));
        assert_has(&ran.printed(), &[hint]);
    }
    assert_eq!(on_terminal("encode scsu --hex /dev/null").code, Some(0));
}

#[test]
fn completions_and_the_manual_know_the_commands() {
    assert_has(&textpress(&["completions", "bash"], "").text(), &["--lossy", "scsu-lines"]);
    assert_has(&textpress(&["man"], "").text(), &[".TH textpress", "textpress\\-check"]);
    let folder = Folder::new();
    textpress(&["man", "--all", &folder.path("")], "").bytes();
    assert!(folder.names().contains(&"textpress-encode.1".to_owned()));
}
