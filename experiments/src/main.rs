//! The `pdmlab` command.

fn main() -> std::process::ExitCode {
    pdmlab::main(pdmlab::Registry::standard())
}
