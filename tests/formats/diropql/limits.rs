//! The limit on steps: far above real programs, and met at once by a loop that plainly never ends.

use textpress::codec::diropql::{Error, Interpreter, Overflow};
use textpress::codec::trace::Trace;

use crate::support::textpress;

/// Loops of 255 passes within one another, which end after more than 255 to this power steps.
pub fn counting(depth: usize) -> String {
    format!("{}pr", "i".repeat(255)).repeat(depth) + &"ldq".repeat(depth)
}

/// With wrapping cells it makes 255^4 passes of two steps, and more for the outer loops.
#[test]
fn a_program_of_some_ten_thousand_million_steps_runs_by_default() {
    let program = "dprdprdprdpdqldqldqldq io";
    assert_eq!(textpress(&["run", "--overflow", "wrap"], program).bytes(), [1]);
}

/// Their periods are 1, 3, 7 and 11 steps, and only the first two are folded into one step.
const ENDLESS: [&str; 4] = ["ipq", "ipdiq", "ip r ipdq l q", "ip r iii pdq l q"];

#[test]
fn a_loop_that_never_ends_is_refused_at_once_under_any_limit() {
    for program in ENDLESS {
        for limit in ["1e12", "none"] {
            let ran = textpress(&["run", "--max-steps", limit], format!("iiodd {program}"));
            ran.fails(1, &["never ends"]);
            assert_eq!(ran.stdout, [2]);
        }
    }
    let slow = textpress(&["run", "--max-steps", "1e7"], counting(4));
    slow.fails(1, &["raise it with --max-steps"]);
}

/// After `i` and `p`, step n of the loop's seven is the command at 2 + n modulo 7.
#[test]
fn the_limit_falls_on_the_command_that_it_would_have() {
    for limit in [1_000_000_000_003, u64::MAX] {
        let interpreter = Interpreter::new().overflow(Overflow::Wrap).max_steps(limit);
        let offset = 2 + ((limit - 2) % 7) as usize;
        let expected = Err(Error::StepLimit { offset, line: 1, column: offset + 1, limit });
        assert_eq!(interpreter.run("ipripdqlq", &mut Vec::new()), expected);
        let watched =
            interpreter.run_observed("ipripdqlq", &mut Vec::new(), &mut Trace::with_limit(0));
        assert_eq!(watched, expected);
    }
}

#[test]
fn explain_shows_the_first_steps_of_a_long_run_and_counts_the_rest() {
    let explain = |program: &str, more: &[&str]| {
        let arguments = ["explain", "diropql", "--decode", "--max-rows", "5"];
        textpress(&[&arguments[..], more].concat(), program)
    };
    // 255 i, then p, and 255 passes of r, l, d and q.
    assert!(explain(&counting(1), &[]).text().contains("1271 more"));
    let printing = explain("ipoq", &["--max-shown", "1k", "--max-output", "2M"]);
    printing.fails(1, &["--max-output"]);
    assert!(printing.stdout.len() < 20_000);
    explain("ipq", &[]).fails(1, &["never ends"]);
}
