//! Zstandard frames (RFC 8878).

use std::io::{self, BufRead};
use std::mem;

use zstd::zstd_safe::{self, DCtx, DParameter, InBuffer, OutBuffer};

use super::decoder::{
    BAD_CHECKSUM, Backlog, CORRUPT, Decoder, Input, MAX_WINDOW_LOG, Output, Step, WINDOW_TOO_LARGE,
    damage, little_endian, need_more,
};
use super::lookahead::{Extent, Job, Lookahead, Pieces};
use super::sniff::{Fit, Format, fit};

pub struct Zstd {
    frame: Frame,
    lookahead: Lookahead<Frames>,
    backlog: Backlog,
    stage: Stage,
}

enum Stage {
    Start,
    Decoding,
    Delivering,
}

impl Zstd {
    pub fn new(threads: usize) -> Self {
        let (frame, backlog) = Default::default();
        Zstd { frame, lookahead: Lookahead::new(threads), backlog, stage: Stage::Start }
    }
}

impl Decoder for Zstd {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let ended = match self.stage {
            Stage::Start => {
                let spent = mem::take(&mut self.backlog).bytes;
                self.stage = Stage::Decoding;
                if let Some(frame) = self.lookahead.take(Frames, input, 0, spent)? {
                    (self.backlog, self.stage) = (Backlog::new(frame.bytes), Stage::Delivering);
                }
                false
            }
            Stage::Decoding => self.frame.step(input, output)? == Step::End,
            Stage::Delivering => {
                self.backlog.deliver(output);
                self.backlog.is_empty()
            }
        };
        if ended {
            self.stage = Stage::Start;
        }
        Ok(if ended { Step::End } else { Step::More })
    }
}

/// One frame, on this thread.
#[derive(Default)]
struct Frame(Option<DCtx<'static>>);

impl Frame {
    /// Returns whether the frame has ended, and how much was consumed and written.
    fn call(&mut self, input: &[u8], output: &mut [u8]) -> io::Result<(bool, usize, usize)> {
        let context = match &mut self.0 {
            Some(context) => context,
            empty => {
                let mut context = DCtx::try_create().ok_or(io::ErrorKind::OutOfMemory)?;
                // The library allows only half as much in a 32-bit address space.
                let window_log = MAX_WINDOW_LOG.min(usize::BITS - 2);
                context.set_parameter(DParameter::WindowLogMax(window_log)).map_err(explain)?;
                empty.insert(context)
            }
        };
        let (mut input, mut output) = (InBuffer::around(input), OutBuffer::around(output));
        let wanted = context.decompress_stream(&mut output, &mut input).map_err(explain)?;
        Ok((wanted == 0, input.pos(), output.pos()))
    }
}

impl Decoder for Frame {
    /// A call that fails does not say how much it wrote. So calls that give the library input
    /// get no room, and decode one block into its window; calls that get room cannot fail.
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        loop {
            let (ended, _, written) = self.call(&[], output.room())?;
            output.advance(written);
            if ended {
                return Ok(Step::End);
            }
            if input.buffered().is_empty() && output.is_empty() {
                need_more(input)?;
            }
            if input.buffered().is_empty() || output.is_full() {
                return Ok(Step::More);
            }
            let (ended, consumed, _) = self.call(input.buffered(), &mut [])?;
            input.consume(consumed);
            if ended {
                return Ok(Step::End);
            }
        }
    }
}

fn explain(code: usize) -> io::Error {
    use zstd_safe::zstd_sys::ZSTD_ErrorCode as Code;
    let is = |known: Code| code.wrapping_neg() == known as usize;
    if is(Code::ZSTD_error_frameParameter_windowTooLarge) {
        damage(WINDOW_TOO_LARGE)
    } else if is(Code::ZSTD_error_checksum_wrong) {
        damage(BAD_CHECKSUM)
    } else if is(Code::ZSTD_error_dictionary_wrong) {
        damage("needs the dictionary that it was compressed with")
    } else if is(Code::ZSTD_error_memory_allocation) {
        damage("not enough memory for the window")
    } else {
        // The library's wording varies with how the input was split between calls.
        damage(CORRUPT)
    }
}

#[derive(Clone, Copy)]
struct Frames;

impl Pieces for Frames {
    type Scratch = ();
    type Summary = ();
    const MOST_WORKERS: usize = 8;

    fn measure(self, bytes: &[u8], _: u8) -> Extent {
        let mut output = 0;
        measure_frame(bytes, &mut output).unwrap_or(Extent::Unfinished { output })
    }

    fn decode(self, job: &mut Job<'_>, (): &mut ()) -> Option<()> {
        // A context kept for the next frame would keep its window outside the memory budget.
        job.run(&mut Frame::default())
    }
}

/// Hops over the blocks of a frame and any skippable frames after it, raising `output` to a
/// bound on what they hold. Returns `None` where `bytes` run out.
fn measure_frame(bytes: &[u8], output: &mut usize) -> Option<Extent> {
    const LARGEST_BLOCK: usize = 128 << 10;
    let number = |at: usize, len: usize| Some(little_endian(bytes.get(at..)?.get(..len)?) as usize);
    if fit(Format::Zstd, bytes) == Fit::No {
        return Some(Extent::NoPiece);
    }
    let flags = number(4, 1)?;
    let single_segment = flags >> 5 & 1;
    let size_at = 6 - single_segment + [0, 1, 2, 4][flags & 3];
    let size_len = [single_segment, 2, 4, 8][flags >> 6];
    let size = number(size_at, size_len)?.saturating_add(if size_len == 2 { 256 } else { 0 });
    let window = match single_segment {
        0 => 1024usize.saturating_mul(1 << (number(5, 1)? >> 3)),
        _ => size,
    };
    *output = size;

    let mut at = size_at + size_len;
    loop {
        let header = number(at, 3)?;
        let (is_last, kind, len) = (header & 1 == 1, header >> 1 & 3, header >> 3);
        let (stored, decoded) = [(len, len), (1, len), (len, LARGEST_BLOCK), (0, 0)][kind];
        at += 3 + stored;
        if size_len == 0 {
            *output = output.saturating_add(decoded);
        }
        if is_last {
            break;
        }
    }
    at += if flags & 4 == 0 { 0 } else { 4 };
    while fit(Format::Skippable, bytes.get(at..)?) == Fit::Yes {
        at = number(at + 4, 4)?.checked_add(at + 8)?;
    }
    Some(Extent::Piece { end: at * 8, output: *output, window: window.min(*output) })
}
