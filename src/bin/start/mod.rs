//! Starts either command: it calls the crate's `run`.
//!
//! With glibc, two things that would each be a tenth of a small search's time are left out: the
//! set-up of Rust's runtime, which reads /proc/self/maps, and loading the unwinder as a shared library.

use zgrep::CommandAllocator;

#[global_allocator]
static ALLOCATOR: CommandAllocator = CommandAllocator { program: env!("CARGO_BIN_NAME") };

#[cfg(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static")))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle,+whole-archive")]
unsafe extern "C" {}

// SAFETY: under `no_main` nothing else defines `main`. Glibc gives `std` the arguments by itself.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[unsafe(no_mangle)]
extern "C" fn main() -> std::ffi::c_int {
    crate::run().into()
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn main() -> std::process::ExitCode {
    crate::run().into()
}
