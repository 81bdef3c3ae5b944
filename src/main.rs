fn main() -> std::process::ExitCode {
    rwz::cli::main()
}
