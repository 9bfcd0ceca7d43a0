//! The figures of a whole search, which ripgrep prints after the last input.

use std::io::Write;
use std::time::Duration;

use super::buffer::Out;
use super::{Stats, Totals, json};

impl Stats {
    /// Prints these figures as those of a whole search that took `time`.
    pub fn print(&self, out: &mut Out, totals: Totals, time: Duration) {
        if totals == Totals::Json {
            return json::summary(out, self, time);
        }
        out.byte(b'\n');
        // Writing to `Out` cannot fail.
        for (count, what) in [
            (self.matches, "matches"),
            (self.lines, "matched lines"),
            (self.inputs_with_match, "files contained matches"),
            (self.inputs, "files searched"),
            (self.bytes_printed, "bytes printed"),
            (self.bytes_searched, "bytes searched"),
        ] {
            let _ = writeln!(out, "{count} {what}");
        }
        let _ = writeln!(out, "{:.6} seconds spent searching", self.elapsed.as_secs_f64());
        let _ = writeln!(out, "{:.6} seconds total", time.as_secs_f64());
    }
}
