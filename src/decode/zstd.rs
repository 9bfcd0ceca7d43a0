//! Zstandard frames (RFC 8878).

use std::io::{self, BufRead};
use std::mem;
use std::ops::Range;

use zstd::zstd_safe::{self, DCtx, DParameter, InBuffer, OutBuffer};

use super::decoder::{
    BAD_CHECKSUM, Backlog, CORRUPT, Decoder, Input, NO_MEMORY, Output, Step, WINDOW_TOO_LARGE,
    damage, little_endian, need,
};
use super::lookahead::{Lookahead, SegmentEnd, SegmentJob, Segmenter};
use super::memory::{MAX_WINDOW_LOG, WindowMemory};
use super::sniff::{Fit, Format, fit};
use crate::budget::DecoderBudget;

pub struct Zstd {
    frame: Frame,
    memory: WindowMemory,
    lookahead: Lookahead<Frames>,
    backlog: Backlog,
    stage: ZstdStage,
}

enum ZstdStage {
    Start,
    Decoding,
    Delivering,
}

impl Zstd {
    pub fn new(budget: &DecoderBudget) -> Self {
        let (memory, lookahead) = (WindowMemory::new(budget), Lookahead::new(budget));
        Zstd {
            frame: Frame::default(),
            memory,
            lookahead,
            backlog: Backlog::default(),
            stage: ZstdStage::Start,
        }
    }

    fn reserve_window(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        let flags = need(input, 5)?[4];
        if let Some(sizes) = Sizes::of_frame(need(input, size_field(flags).end)?) {
            self.memory.reserve(sizes.window.min(sizes.decoded.unwrap_or(usize::MAX)) as u64);
        }
        Ok(())
    }
}

impl Decoder for Zstd {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let ended = match self.stage {
            ZstdStage::Start => {
                let spent = mem::take(&mut self.backlog).bytes;
                self.stage = ZstdStage::Decoding;
                if let Some(frame) = self.lookahead.take(Frames, input, 0, spent)? {
                    (self.backlog, self.stage) = (Backlog::new(frame.bytes), ZstdStage::Delivering);
                } else {
                    self.reserve_window(input)?;
                }
                false
            }
            ZstdStage::Decoding => self.frame.step(input, output)? == Step::End,
            ZstdStage::Delivering => {
                self.backlog.deliver(output);
                self.backlog.is_empty()
            }
        };
        if ended {
            self.stage = ZstdStage::Start;
        }
        Ok(if ended { Step::End } else { Step::More })
    }
}

/// One frame, on this thread.
#[derive(Default)]
struct Frame {
    context: Option<DCtx<'static>>,
    next_section: FrameSection,
    /// How many of the buffered bytes the library may be given.
    released: usize,
}

/// The library is given only whole sections: how much it keeps of a stored block that breaks the
/// frame's declared size would otherwise depend on how the input was split.
#[derive(Clone, Copy, Default)]
enum FrameSection {
    #[default]
    Header,
    Block,
    Checksum,
}

impl Frame {
    /// Releases the next section, if it is all in `bytes`.
    fn release(&mut self, bytes: &[u8]) -> Option<()> {
        let (len, next_section) = match self.next_section {
            FrameSection::Header => (size_field(*bytes.get(4)?).end, FrameSection::Block),
            FrameSection::Block => {
                let block = Block::at_start_of(bytes)?;
                (
                    block.stored,
                    if block.is_last { FrameSection::Checksum } else { FrameSection::Block },
                )
            }
            FrameSection::Checksum => (4, FrameSection::Checksum),
        };
        (len <= bytes.len()).then(|| (self.released, self.next_section) = (len, next_section))
    }

    /// Returns whether the frame has ended, and how much was consumed and written.
    fn call(&mut self, input: &[u8], output: &mut [u8]) -> io::Result<(bool, usize, usize)> {
        let context = match &mut self.context {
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
        if wanted == 0 {
            self.next_section = FrameSection::Header;
        }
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
            if output.is_full() {
                return Ok(Step::More);
            }
            while self.released == 0 && self.release(input.buffered()).is_none() {
                if !output.is_empty() {
                    return Ok(Step::More);
                }
                if !input.read_more() {
                    // What there is of a stored block is still text.
                    need(input, 1)?;
                    self.released = input.buffered().len();
                }
            }
            let (ended, consumed, _) = self.call(&input.buffered()[..self.released], &mut [])?;
            input.consume(consumed);
            self.released = if ended { 0 } else { self.released - consumed };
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
        damage(NO_MEMORY)
    } else {
        damage(CORRUPT)
    }
}

#[derive(Clone, Copy)]
struct Frames;

impl Segmenter for Frames {
    type Scratch = ();
    type Summary = ();
    const MOST_WORKERS: usize = 8;

    fn measure(self, bytes: &[u8], _: u8) -> SegmentEnd {
        let mut output = 0;
        measure_frame(bytes, &mut output).unwrap_or(SegmentEnd::Unfinished { output })
    }

    fn decode(self, job: &mut SegmentJob<'_>, (): &mut ()) -> Option<()> {
        // A context kept for the next frame would keep its window outside the memory budget.
        job.run(&mut Frame::default())
    }
}

const SINGLE_SEGMENT: u8 = 0x20;
const HAS_CHECKSUM: u8 = 0x04;

/// Where a frame with these flags gives its decoded size, which ends its header.
fn size_field(flags: u8) -> Range<usize> {
    let single_segment = usize::from(flags & SINGLE_SEGMENT != 0);
    let start = 6 - single_segment + [0, 1, 2, 4][usize::from(flags & 3)];
    start..start + [single_segment, 2, 4, 8][usize::from(flags >> 6)]
}

/// What a frame's header declares.
struct Sizes {
    window: usize,
    decoded: Option<usize>,
}

impl Sizes {
    fn of_frame(bytes: &[u8]) -> Option<Self> {
        let flags = *bytes.get(4)?;
        let field = bytes.get(size_field(flags))?;
        let decoded = little_endian(field) as usize + if field.len() == 2 { 256 } else { 0 };
        let window = match (flags & SINGLE_SEGMENT, usize::from(*bytes.get(5)?)) {
            (0, code) => (128 * (8 + (code & 7))).saturating_mul(1 << (code >> 3)),
            _ => decoded,
        };
        Some(Sizes { window, decoded: (!field.is_empty()).then_some(decoded) })
    }
}

struct Block {
    is_last: bool,
    /// With its header.
    stored: usize,
    most_decoded: usize,
}

impl Block {
    fn at_start_of(bytes: &[u8]) -> Option<Self> {
        const LARGEST: usize = 128 << 10;
        let header = little_endian(bytes.get(..3)?) as usize;
        let (kind, len) = (header >> 1 & 3, header >> 3);
        // Stored, one repeated byte, compressed, invalid.
        let (data, most_decoded) = [(len, len), (1, len), (len, LARGEST), (0, 0)][kind];
        Some(Block { is_last: header & 1 == 1, stored: 3 + data, most_decoded })
    }
}

/// Hops over the blocks of a frame and any skippable frames after it, raising `output` to a
/// bound on what they hold. Returns `None` where `bytes` run out.
fn measure_frame(bytes: &[u8], output: &mut usize) -> Option<SegmentEnd> {
    if fit(Format::Zstd, bytes) == Fit::No {
        return Some(SegmentEnd::NoSegment);
    }
    let flags = *bytes.get(4)?;
    let Sizes { window, decoded } = Sizes::of_frame(bytes)?;
    *output = decoded.unwrap_or(0);

    let mut at = size_field(flags).end;
    loop {
        let block = Block::at_start_of(bytes.get(at..)?)?;
        at += block.stored;
        if decoded.is_none() {
            *output = output.saturating_add(block.most_decoded);
        }
        if block.is_last {
            break;
        }
    }
    at += if flags & HAS_CHECKSUM == 0 { 0 } else { 4 };
    while fit(Format::Skippable, bytes.get(at..)?) == Fit::Yes {
        at = (little_endian(bytes.get(at + 4..at + 8)?) as usize).checked_add(at + 8)?;
    }
    Some(SegmentEnd::Found { end: at * 8, output: *output, window: window.min(*output) })
}
