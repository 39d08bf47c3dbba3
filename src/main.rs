//! The `seitz` binary.

fn main() -> std::process::ExitCode {
    seitz_cli::main(&seitz::BUNDLE)
}
