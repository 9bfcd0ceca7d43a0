//! `--tail`: searches files as they grow, and pipes side by side.
//!
//! `watcher` walks the operands again and again, and keeps what it knows of each file as `watched`. A
//! file that changes gets a `follower`: a thread that runs the ordinary search on it as on a pipe.
//! `shared_output` keeps the followers' lines apart.

mod follower;
mod shared_output;
mod watched;
mod watcher;

pub use watcher::follow;
