#[global_allocator]
static ALLOCATOR: fsub_runtime::Allocator = fsub_runtime::Allocator;

fn main() -> std::process::ExitCode {
    fsub::internal::main()
}
