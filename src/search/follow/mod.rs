//! `--tail`: searches files as they grow, and pipes side by side.
//!
//! The `watcher` keeps each file as `watched`. It takes a `first_look` at the operands, and then looks
//! again in `rounds`. A file that changes gets a `follower`: a thread that runs the ordinary search on
//! it as on a pipe. `shared_output` keeps the followers' lines apart.

mod first_look;
mod follower;
mod rounds;
mod run;
mod shared_output;
mod watched;
mod watcher;

pub use run::follow;
