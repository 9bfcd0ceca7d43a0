//! Goes on at the next gzip member after a damaged one.
//!
//! A member that was cut short does not fail at the cut. It takes the members after it for its own
//! data, until they break a rule of the format. So the search for the next member starts well
//! before the failure, and the input is kept from the first place that looks like a header.

use std::io::{self, BufRead};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use memchr::memmem::Finder;

use super::decoder::Input;
use super::sniff::{Fit, fit_embedded};

/// How far before a failure a member may start. Other data read as codes ends a block, and then
/// fails, within about 64 KiB; each further 64 KiB is at most half as likely.
const REACH: u64 = 2 << 20;
/// More than is ever consumed beyond the place of a failure.
const CONSUMED_AHEAD: u64 = 1 << 20;
/// No more than this many times the input is decoded again, which keeps the time linear however
/// many false headers it holds.
const MAX_REREAD_FACTOR: u64 = 32;
const SIGNATURE: &[u8] = b"\x1f\x8b\x08";

/// Tells the reader of a text about damage that decoding has gone past. The stream itself reports
/// that only at its end, which a search that stops early never sees.
#[derive(Clone, Default)]
pub struct DamageReport(Arc<SharedReport>);

#[derive(Default)]
struct SharedReport {
    /// The first damage, with the length of the text before it.
    first: OnceLock<(u64, io::ErrorKind, String)>,
    ends_the_text: AtomicBool,
    has_nul_line_ends: AtomicBool,
}

impl DamageReport {
    /// The first damage, if it lies before `offset` in the text.
    pub fn before(&self, offset: u64) -> Option<io::Error> {
        let (_, kind, message) = self.0.first.get().filter(|(at, ..)| *at < offset)?;
        Some(io::Error::new(*kind, message.clone()))
    }

    /// Makes damage end the text, for a reader that could not find its place again after a gap.
    pub fn stop_at_damage(&self) {
        self.0.ends_the_text.store(true, Relaxed);
    }

    /// Makes a line that damage cuts short end with a NUL, and not with a newline.
    pub fn end_lines_with_nul(&self) {
        self.0.has_nul_line_ends.store(true, Relaxed);
    }
}

/// Positions are bytes of the input.
#[derive(Default)]
pub struct Recovery {
    pub report: DamageReport,
    signature: Option<Finder<'static>>,
    /// No member to go on with starts before this.
    earliest: u64,
    furthest_failure: u64,
    reread: u64,
    text_len: u64,
    last_byte: Option<u8>,
}

impl Recovery {
    pub fn has_met_damage(&self) -> bool {
        self.report.0.first.get().is_some()
    }

    pub fn note_text(&mut self, text: &[u8]) {
        self.text_len += text.len() as u64;
        self.last_byte = text.last().copied().or(self.last_byte);
    }

    /// The byte that ends the last line so far, if that lacks it.
    pub fn missing_line_end(&self) -> Option<u8> {
        let line_end = if self.report.0.has_nul_line_ends.load(Relaxed) { 0 } else { b'\n' };
        self.last_byte.is_some_and(|byte| byte != line_end).then_some(line_end)
    }

    /// Notes that a member starts where the input stands.
    pub fn start_member(&mut self, input: &mut Input<'_>) {
        self.earliest = input.position() + 1;
        input.keep_from(None);
    }

    /// Keeps the consumed input from the first place where a later member may start. Each byte is
    /// looked at once.
    pub fn watch(&mut self, input: &mut Input<'_>) {
        let here = input.position();
        self.earliest = self.earliest.max(here.saturating_sub(REACH + CONSUMED_AHEAD));
        if self.earliest < here {
            let consumed = (here - self.earliest) as usize;
            self.earliest += self.first_header(input.kept_from(self.earliest), consumed) as u64;
        }
        input.keep_from(Some(self.earliest.min(here)));
    }

    /// Notes `error`, which came after `written` bytes that are not noted yet. Returns it if there
    /// is to be no going on.
    pub fn note_damage(&self, error: io::Error, written: usize) -> io::Result<()> {
        if self.report.0.ends_the_text.load(Relaxed) {
            return Err(error);
        }
        let offset = self.text_len + written as u64;
        self.report.0.first.get_or_init(|| (offset, error.kind(), error.to_string()));
        Ok(())
    }

    /// Moves the input to where the next member is to be looked for.
    pub fn go_back(&mut self, failed_at: u64, input: &mut Input<'_>) {
        self.furthest_failure = self.furthest_failure.max(failed_at);
        let may_go_back = self.reread <= MAX_REREAD_FACTOR * self.furthest_failure;
        let from = self.earliest.max(failed_at.saturating_sub(if may_go_back { REACH } else { 0 }));
        input.move_to(from);
        input.keep_from(None);
        let most = failed_at.saturating_sub(from) as usize;
        self.reread += (most - self.first_header(input.buffered(), most)) as u64;
    }

    /// Skips to the next member's header. Returns false if the input ends first.
    pub fn find_member(&mut self, input: &mut Input<'_>) -> io::Result<bool> {
        loop {
            input.consume(self.first_header(input.buffered(), input.buffered().len()));
            if fit_embedded(input.buffered()) == Fit::Yes {
                return Ok(true);
            } else if !input.read_more() {
                return input.take_failure().map(|()| false);
            }
        }
    }

    /// The first of `count` places in `bytes` where a header is, or may be once more bytes have
    /// come. `count` if there is none.
    fn first_header(&mut self, bytes: &[u8], count: usize) -> usize {
        let signature = self.signature.get_or_insert_with(|| Finder::new(SIGNATURE));
        let whole = signature.find_iter(&bytes[..bytes.len().min(count + SIGNATURE.len() - 1)]);
        let cut = (bytes.len().saturating_sub(SIGNATURE.len() - 1)..count)
            .filter(|&at| SIGNATURE.starts_with(&bytes[at..]));
        whole.chain(cut).find(|&at| fit_embedded(&bytes[at..]) != Fit::No).unwrap_or(count)
    }
}
