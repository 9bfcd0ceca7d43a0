//! Gzip files, with the members of BGZF decoded in parallel.
//!
//! BGZF, which bgzip and samtools write, is gzip in members of at most 64 KiB whose headers give
//! their stored length. So they can be found without decoding them.

use std::io;
use std::mem;

use super::decoder::{Backlog, Decoder, Input, Output, Step, extra_field, little_endian};
use super::gzip::Gzip;
use super::lookahead::{Lookahead, SegmentEnd, SegmentJob, Segmenter};
use super::point::SeekPoint;
use crate::budget::DecoderBudget;

/// The text in a batch of members: about a millisecond of work, which repays handing it over.
const BATCH: usize = 1 << 20;
/// Ends a batch of members that hold little or nothing.
const MOST_MEMBERS: usize = 1024;
/// The fixed part of a header, with the extra field's length.
const FIXED_HEADER: usize = 12;

pub struct Members {
    member: Gzip,
    is_in_member: bool,
    lookahead: Lookahead<Batches>,
    backlog: Backlog,
}

impl Members {
    pub fn new(budget: &DecoderBudget) -> Self {
        Members {
            member: Gzip::new(budget),
            is_in_member: false,
            lookahead: Lookahead::new(budget),
            backlog: Backlog::default(),
        }
    }

    /// Starts inside a member.
    pub fn resume(point: &SeekPoint, budget: &DecoderBudget) -> Self {
        let mut members = Members { is_in_member: true, ..Members::new(budget) };
        members.member.resume(point);
        members
    }
}

impl Decoder for Members {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        if !self.is_in_member && self.backlog.is_empty() {
            if bgzf_member_len(input.buffered()).is_some() {
                self.member.postpone_threads(input);
            }
            let spent = mem::take(&mut self.backlog).bytes;
            match self.lookahead.take(Batches, input, 0, spent)? {
                Some(batch) => self.backlog = Backlog::new(batch.bytes),
                None => self.is_in_member = true,
            }
        }
        if self.is_in_member {
            let step = self.member.step(input, output)?;
            self.is_in_member = step == Step::More;
            return Ok(step);
        }
        self.backlog.deliver(output);
        Ok(if self.backlog.is_empty() { Step::End } else { Step::More })
    }

    fn seek_point(&self, input: &Input<'_>) -> Option<SeekPoint> {
        self.member.seek_point(input)
    }

    fn failed_at(&self, input: &Input<'_>) -> u64 {
        self.member.failed_at(input)
    }
}

#[derive(Clone, Copy)]
struct Batches;

impl Segmenter for Batches {
    type Scratch = ();
    type Summary = ();
    const MOST_WORKERS: usize = 16;

    fn measure(self, bytes: &[u8], _: u8) -> SegmentEnd {
        let (mut at, mut output) = (0, 0usize);
        for _ in 0..MOST_MEMBERS {
            match measure_member(&bytes[at..]) {
                None => return SegmentEnd::Unfinished { output },
                Some(Some((stored, decoded))) if output < BATCH => {
                    at += stored;
                    output = output.saturating_add(decoded);
                }
                Some(_) => break,
            }
        }
        if at == 0 {
            SegmentEnd::NoSegment
        } else {
            SegmentEnd::Found { end: at * 8, output, window: 0 }
        }
    }

    fn decode(self, job: &mut SegmentJob<'_>, (): &mut ()) -> Option<()> {
        job.run(&mut MemberBatch::default())
    }
}

/// The stored length of the BGZF member that `bytes` start with, if they hold all of one.
pub fn bgzf_member_len(bytes: &[u8]) -> Option<usize> {
    measure_member(bytes)?.map(|(stored, _)| stored)
}

/// The stored and decoded length of the member at the start of `bytes`, if it is BGZF. The outer
/// `None` says that `bytes` run out first.
fn measure_member(bytes: &[u8]) -> Option<Option<(usize, usize)>> {
    let fixed = bytes.get(..FIXED_HEADER)?;
    if !fixed.starts_with(b"\x1f\x8b\x08\x04") {
        return Some(None);
    }
    let header_len = FIXED_HEADER + little_endian(&fixed[10..]) as usize;
    let stored = extra_field(bytes.get(FIXED_HEADER..header_len)?, *b"BC")
        .filter(|field| field.len() == 2)
        .map(|field| little_endian(field) as usize + 1);
    let Some(stored) = stored.filter(|&stored| stored > header_len) else { return Some(None) };
    Some(Some((stored, little_endian(bytes.get(stored - 4..stored)?) as usize)))
}

/// All the members in a worker's input.
#[derive(Default)]
struct MemberBatch(Gzip);

impl Decoder for MemberBatch {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        if self.0.step(input, output)? == Step::More {
            return Ok(Step::More);
        }
        // A wrong length in a header can put something else here, which is not for a worker.
        Ok(if input.buffered().starts_with(b"\x1f\x8b\x08") { Step::More } else { Step::End })
    }
}
