//! The `textpress` command.

fn main() -> std::process::ExitCode {
    textpress::__main()
}
