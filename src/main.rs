fn main() -> std::process::ExitCode {
    fsub::internal::main()
}
