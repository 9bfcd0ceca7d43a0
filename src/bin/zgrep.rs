#![cfg_attr(all(target_os = "linux", target_env = "gnu"), no_main)]

mod start;

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
use start::main;
use zgrep::run_command as run;
