fn main() -> std::process::ExitCode {
    zgrep::run_command()
}
