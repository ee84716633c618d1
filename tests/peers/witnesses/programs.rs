//! How each outside program is given a case.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::{Case, Reply, bytes};
use crate::support::{Ran, checkout, run};

fn reply(ran: Ran) -> Reply {
    match ran.code {
        Some(0) => Reply::Output(ran.stdout),
        Some(1) => Reply::Refusal,
        _ => Reply::Nothing,
    }
}

/// ICU knows only the whole of SCSU, so it confirms a case of the subset where the two agree.
pub(super) fn icu(case: &Case, direction: &str, input: &[u8]) -> Reply {
    let gives_utf16 = (case.text("codec"), case.text("direction")) == ("scsu-lines", "decode");
    let (from, to) = match direction {
        "encode" => ("UTF-8", "SCSU"),
        _ => ("SCSU", if gives_utf16 { "UTF-16LE" } else { "UTF-8" }),
    };
    let ran = run("uconv", &["-f", from, "-t", to, "--callback", "stop"], input);
    // It can print an error and still exit 0.
    if ran.code == Some(0) && !ran.stderr.is_empty() { Reply::Refusal } else { reply(ran) }
}

pub(super) fn uniconv(case: &Case, direction: &str, input: &[u8]) -> Reply {
    let folder = TempDir::new().unwrap();
    let map = match case.option("map") {
        file if file.is_object() => {
            let path = folder.path().join("map.my");
            fs::write(&path, bytes(&file["hex"])).unwrap();
            path.display().to_string()
        }
        name => name.as_str().unwrap().to_owned(),
    };
    // Some damaged maps make it loop, or print without end.
    let bounded = r#"ulimit -f 8192; timeout 10 sh "$@" >"$4/output" && cat "$4/output""#;
    let script = checkout("examples/uniconv.sh");
    let [script, scratch] = [&script, folder.path()].map(|path| path.to_str().unwrap());
    reply(run("sh", &["-c", bounded, "sh", script, direction, &map, scratch], input))
}

pub(super) fn python(_: &Case, direction: &str, input: &[u8]) -> Reply {
    let script = format!(
        "import base64, sys; sys.stdout.buffer.write(base64.b85{direction}(sys.stdin.buffer.read()))"
    );
    reply(run("python3", &["-c", &script], input))
}

/// Perl has the GSM alphabet, and iconv the other character sets.
pub(super) fn character_tables(case: &Case, direction: &str, input: &[u8]) -> Reply {
    let charset = match case.option("charset").as_str() {
        None | Some("gsm") => "gsm0338",
        Some("ucs2") => "UCS-2BE",
        Some(name @ ("cp437" | "cp850")) => name,
        Some(_) => return Reply::Nothing,
    };
    let (from, to) = if direction == "encode" { ("UTF-8", charset) } else { (charset, "UTF-8") };
    if charset != "gsm0338" {
        return reply(run("iconv", &["-f", from, "-t", to], input));
    }
    let script = format!(
        "eval {{ print encode('{to}', decode('{from}', $_, Encode::FB_CROAK), Encode::FB_CROAK) }} or exit 1"
    );
    reply(run("perl", &["-MEncode", "-0777", "-ne", &script], input))
}

/// The program printed in the LDUDE draft. Without its two calls that reorder, it is DUDE.
pub(super) struct Draft(TempDir);

impl Draft {
    pub fn build(builder: &Path) -> Self {
        let folder = TempDir::new().unwrap();
        let path = |name: &str| folder.path().join(name).display().to_string();
        run(builder, &[&path("")], "").bytes();
        let mut source = fs::read(path("ldude.c")).unwrap();
        for call in ["= reorder(codept)", "= restore_order(prev)"] {
            let at = memchr::memmem::find(&source, call.as_bytes()).expect(call);
            source.drain(at + 2..at + call.find('(').unwrap());
        }
        fs::write(path("dude.c"), source).unwrap();
        run("cc", &["-O2", "-w", "-o", &path("dude"), &path("dude.c")], "").bytes();
        Self(folder)
    }

    /// The program takes one label, as a list of code points. Text is translated line by line.
    pub fn convert(&self, case: &Case, direction: &str, input: &[u8]) -> Reply {
        let name = if case.text("codec") == "dude" { "dude" } else { "ldude" };
        let flag = if direction == "encode" { "-e" } else { "-d" };
        let ask = |input: &[u8]| reply(run(self.0.path().join(name), &[flag], input));
        if case.option("code-points") == true {
            return ask(input);
        }
        let Ok(text) = str::from_utf8(input) else { return Reply::Nothing };
        let mut output = Vec::new();
        for line in text.lines() {
            let list = line.chars().map(|character| format!("u+{:04X} ", u32::from(character)));
            let item = if direction == "encode" { list.collect() } else { format!("{line}\n") };
            match ask(item.as_bytes()) {
                Reply::Output(label) if direction == "encode" => output.extend(label),
                Reply::Output(list) => {
                    let numbers = numbers(str::from_utf8(&list).unwrap());
                    let text: Option<String> = numbers.into_iter().map(char::from_u32).collect();
                    let Some(text) = text else { return Reply::Nothing };
                    output.extend(format!("{text}\n").bytes());
                }
                failure => return failure,
            }
        }
        Reply::Output(output)
    }
}

/// The numbers of a list such as `u+0061 U+4E2D`.
pub(super) fn numbers(list: &str) -> Vec<u32> {
    list.split_whitespace().map(|word| u32::from_str_radix(&word[2..], 16).unwrap()).collect()
}
