//! `--diff`: the replacements as a unified diff, which `git apply` and `patch -p1` take.
//!
//! `sink` turns units into unchanged and changed lines, `hunks` groups those, and `header` names the
//! file. The patch for one file is held until its end, since a NUL may yet show it to be binary.

mod header;
mod hunks;
mod sink;

pub use sink::Diff;
