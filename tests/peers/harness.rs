//! The harness's reports in the programs that read them.

use std::fs;

use tempfile::TempDir;

use crate::support::{checkout, run, textpress};

fn example(name: &str) -> String {
    checkout("examples").join(name).display().to_string()
}

#[test]
fn the_export_follows_its_schema() {
    let script = "import json, sys, jsonschema; jsonschema.validate(json.load(sys.stdin), json.loads(sys.argv[1]))";
    let schema = textpress(&["vectors", "export", "--schema"], "").text();
    let export = textpress(&["vectors", "export"], "").text();
    assert_eq!(run("python3", &["-c", script, &schema], &export).text(), "");
    run(
        "python3",
        &["-c", script, &schema],
        export.replacen("\"type\": \"output\"", "\"type\": \"x\"", 1),
    )
    .fails(1, &["ValidationError"]);
}

const HOSTILE: &str = r#"printf '\001</pre></dd><img src=x onerror="document.title=1">]]>'"#;

fn report(format: &str) -> String {
    let arguments = [
        "check",
        "scsu/basics/*",
        "scsu/reserved/*",
        "--decoder",
        HOSTILE,
        "--impl",
        &example("uconv.toml"),
        "--format",
        format,
    ];
    textpress(&arguments, "").printed()
}

#[test]
fn junit_is_well_formed_xml() {
    let script = "import sys, xml.etree.ElementTree as E; print([len(s.findall('*/failure')) > 0 for s in E.parse(sys.stdin)\
                  .getroot()])";
    assert_eq!(run("python3", &["-c", script], report("junit")).text(), "[True, False]\n");
}

#[test]
fn the_page_filters_opens_failures_and_fits_a_narrow_window() {
    let probe = r#"<script>
        const seen = [document.title, document.images.length];
        const visible = () => [...document.querySelectorAll(".case")].filter((row) => row.checkVisibility());
        const choose = (id, value) => {
            control(id).value = value;
            control(id).dispatchEvent(new Event("input", { bubbles: true }));
        };
        choose("search", "basics/TAB-keeps");
        seen.push(visible().length, control("shown").value);
        visible()[0].querySelector("summary").click();
        seen.push(...["mark", "pre"].map((part) => visible()[0].querySelector(part).checkVisibility()));
        seen.push(visible()[0].innerText.includes("<img src=x"), document.documentElement.scrollWidth <= innerWidth);
        choose("verdict", "lenient");
        seen.push(visible().length);
        const rule = document.querySelector('#matrix tbody th').getBoundingClientRect();
        seen.push(rule.top < innerHeight && rule.width > 150);
        document.body.textContent = "seen " + seen.join("|");
    </script>"#;
    let folder = TempDir::new().unwrap();
    let page = folder.path().join("report.html");
    fs::write(&page, report("html").replace("</body>", probe)).unwrap();
    let (profile, url) = (
        format!("--user-data-dir={}", folder.path().join("profile").display()),
        format!("file://{}", page.display()),
    );
    let quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --window-size=400,800 --dump-dom";
    let mut arguments: Vec<_> = quiet.split(' ').chain([profile.as_str(), &url]).collect();
    // Chromium will not start as root with its sandbox on.
    arguments.extend((run("id", &["-u"], "").text() == "0\n").then_some("--no-sandbox"));
    let dom = run("chromium", &arguments, "").text();
    let seen = dom.rsplit("seen ").next().unwrap();
    assert!(
        seen.starts_with("textpress conformance report|0|1|1 case|true|true|true|true|0|true"),
        "{seen:.300}"
    );
}

#[test]
fn the_examples_with_installed_maps_print_what_the_page_shows() {
    assert!(crate::support::run_examples("docs/yudit.md") > 0);
}
