//! Output: files that are replaced only on success, pipes, full disks and terminals.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};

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

/// `/dev/stderr` is such a link. The test has its own, so that no fault can replace the real one.
#[test]
#[cfg(target_os = "linux")]
fn a_file_that_the_shell_opened_is_added_to() {
    let folder = Folder::new();
    for descriptor in 1..=3 {
        let (log, link) = (folder.write("log", "old\n"), folder.path(&format!("fd{descriptor}")));
        symlink(format!("/proc/self/fd/{descriptor}"), &link).unwrap();
        let command = reference(&format!("decode scsu -o '{link}' {descriptor}>>'{log}'"));
        run("sh", &["-c", &command], "new\n").bytes();
        assert_eq!(fs::read_to_string(log).unwrap(), "old\nnew\n");
    }
    // Output and messages share one place in the file, so neither overwrites the other.
    let (log, link) = (folder.path("log"), folder.path("fd2"));
    run("sh", &["-c", &reference(&format!("decode scsu -o '{link}' 2>'{log}'"))], "new\n\x0C");
    assert!(fs::read_to_string(log).unwrap().starts_with("new\nerror: byte 4"));
}

#[test]
fn a_named_pipe_is_written_to_and_stays() {
    let folder = Folder::new();
    let pipe = folder.path("pipe");
    let writer = reference(&format!("decode scsu -o '{pipe}'"));
    let ran = run("sh", &["-c", &format!("mkfifo '{pipe}'; cat '{pipe}' & {writer}; wait")], "a");
    assert_eq!(ran.text(), "a");
    assert!(fs::metadata(pipe).unwrap().file_type().is_fifo());
}

#[test]
fn links_are_followed_to_a_file_that_does_not_exist_yet() {
    let folder = Folder::new();
    fs::create_dir(folder.path("inner")).unwrap();
    for (link, target) in [("first", "inner/middle"), ("inner/middle", "../end"), ("loop", "loop")]
    {
        symlink(target, folder.path(link)).unwrap();
    }
    textpress(&["decode", "scsu", "-o", &folder.path("first")], "a").bytes();
    assert_eq!(fs::read(folder.path("end")).unwrap(), b"a");
    textpress(&["decode", "scsu", "-o", &folder.path("loop")], "a").fails(2, &["form a loop"]);
    for link in ["first", "inner/middle", "loop"] {
        assert!(fs::symlink_metadata(folder.path(link)).unwrap().is_symlink(), "{link}");
    }
}

#[test]
fn a_replaced_file_keeps_its_owner() {
    let folder = Folder::new();
    let file = folder.write("out", "old");
    // Only root can give the file away. For anyone else it must simply stay theirs.
    let _ = chown(&file, Some(12345), Some(23456));
    let owners = || fs::metadata(&file).map(|file| (file.uid(), file.gid())).unwrap();
    let before = owners();
    assert_eq!(textpress(&["decode", "scsu", "-o", &file], "new").stderr, "");
    assert_eq!((owners(), fs::read(&file).unwrap()), (before, b"new".into()));
}

#[test]
fn other_hard_links_keep_the_old_content_with_a_warning() {
    let folder = Folder::new();
    let (file, other) = (folder.write("out", "old"), folder.path("other"));
    fs::hard_link(&file, &other).unwrap();
    textpress(&["decode", "scsu", "-o", &file], "new").fails(0, &["warning", "hard links"]);
    assert_eq!([file, other].map(|path| fs::read_to_string(path).unwrap()), ["new", "old"]);
}

#[test]
fn a_write_that_fails_leaves_the_file_as_it_was() {
    let folder = Folder::new();
    let file = folder.write("out", "old");
    let command = reference(&format!("decode scsu -o '{file}'"));
    run("sh", &["-c", &format!("trap '' XFSZ; ulimit -f 1; {command}")], "a".repeat(9000))
        .fails(2, &["cannot write"]);
    assert_eq!((fs::read(file).unwrap(), folder.names().len()), (b"old".into(), 1));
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
