//! The xz container, and its ancestor lzma. liblzma decodes and checks each block.

mod block;

use std::io::{self, BufRead};
use std::mem;

use crc32fast::Hasher;
use liblzma::stream::{Action, Error, Status, Stream};

use self::block::{Block, Sizes, StreamHeader};
use super::decoder::{
    BAD_HEADER, Backlog, CORRUPT, Decoder, Input, MAX_WINDOW_LOG, Output, Step, WINDOW_TOO_LARGE,
    damage, ensure, little_endian, need, settle, take, take_number,
};
use super::lookahead::Lookahead;

/// The largest window, and a little for the decoder's other state.
const MEMORY_LIMIT: u64 = (1 << MAX_WINDOW_LOG) + (1 << 20);
const BAD_INDEX: &str = "corrupt index";

/// One xz stream.
pub struct Xz {
    lookahead: Lookahead<StreamHeader>,
    header: StreamHeader,
    seen: Tally,
    backlog: Backlog,
    stage: Stage,
}

enum Stage {
    Header,
    BetweenBlocks,
    Decoding(Box<Block>),
    Delivering,
}

/// Stands for a list of blocks in constant memory, to be compared with the index.
#[derive(Default, PartialEq)]
struct Tally {
    count: u64,
    checksum: u32,
}

impl Tally {
    fn add(&mut self, sizes: Sizes) {
        let mut checksum = Hasher::new_with_initial(self.checksum);
        checksum.update(&sizes.unpadded.to_le_bytes());
        checksum.update(&sizes.decoded.to_le_bytes());
        *self = Tally { count: self.count + 1, checksum: checksum.finalize() };
    }
}

impl Xz {
    pub fn new(threads: usize) -> Self {
        let (header, seen, backlog) = Default::default();
        Xz { lookahead: Lookahead::new(threads), header, seen, backlog, stage: Stage::Header }
    }

    fn start_block(&mut self, input: &mut Input<'_>) -> io::Result<Stage> {
        let spent = mem::take(&mut self.backlog).bytes;
        Ok(match self.lookahead.take(self.header, input, 0, spent)? {
            Some(block) => {
                self.seen.add(block.summary);
                self.backlog = Backlog::new(block.bytes);
                Stage::Delivering
            }
            None => Stage::Decoding(Box::new(Block::start(self.header, input)?)),
        })
    }

    fn check_index_and_footer(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        let start = input.position();
        let mut index = IndexReader { input, checksum: Hasher::new() };
        index.byte()?;
        ensure(index.number()? == self.seen.count, BAD_INDEX)?;
        let mut listed = Tally::default();
        while listed.count < self.seen.count {
            listed.add(Sizes { unpadded: index.number()?, decoded: index.number()? });
        }
        ensure(listed == mem::take(&mut self.seen), BAD_INDEX)?;
        while !(index.input.position() - start).is_multiple_of(4) {
            ensure(index.byte()? == 0, BAD_INDEX)?;
        }
        let checksum = index.checksum.finalize();
        ensure(take_number(input, 4)? == u64::from(checksum), BAD_INDEX)?;

        let index_len = input.position() - start;
        let footer = take::<12>(input)?;
        let sound = footer[..4] == crc32fast::hash(&footer[4..10]).to_le_bytes()
            && (little_endian(&footer[4..8]) + 1) * 4 == index_len
            && footer[8..10] == self.header.0[6..8]
            && footer.ends_with(b"YZ");
        ensure(sound, "corrupt footer")
    }
}

impl Decoder for Xz {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        match &mut self.stage {
            Stage::Header => {
                let header = take::<12>(input)?;
                ensure(header[8..] == crc32fast::hash(&header[6..8]).to_le_bytes(), BAD_HEADER)?;
                (self.header, self.stage) = (StreamHeader(header), Stage::BetweenBlocks);
            }
            Stage::BetweenBlocks if need(input, 1)? == [0] => {
                self.check_index_and_footer(input)?;
                self.stage = Stage::Header;
                return Ok(Step::End);
            }
            Stage::BetweenBlocks => self.stage = self.start_block(input)?,
            Stage::Decoding(block) => {
                if block.step(input, output)? == Step::End {
                    self.seen.add(block.sizes());
                    self.stage = Stage::BetweenBlocks;
                }
            }
            Stage::Delivering => {
                self.backlog.deliver(output);
                if self.backlog.is_empty() {
                    self.stage = Stage::BetweenBlocks;
                }
            }
        }
        Ok(Step::More)
    }
}

struct IndexReader<'i, 'a> {
    input: &'i mut Input<'a>,
    checksum: Hasher,
}

impl IndexReader<'_, '_> {
    fn byte(&mut self) -> io::Result<u8> {
        let byte = take::<1>(self.input)?;
        self.checksum.update(&byte);
        Ok(byte[0])
    }

    /// Seven bits a byte, lowest first.
    fn number(&mut self) -> io::Result<u64> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(damage(BAD_INDEX))
    }
}

/// One stream in the `.lzma` format.
#[derive(Default)]
pub struct Lzma(Option<Stream>);

impl Lzma {
    /// Reads the header of lzma data in a zip. `size` is needed if the data has no end marker.
    pub fn in_zip(input: &mut Input<'_>, size: Option<u64>) -> io::Result<Self> {
        let header = need(input, 9)?;
        ensure(header[2..4] == [5, 0], BAD_HEADER)?;
        let header = [&header[4..], &size.unwrap_or(u64::MAX).to_le_bytes()].concat();
        input.consume(9);
        let mut stream = Stream::new_lzma_decoder(MEMORY_LIMIT).map_err(explain)?;
        // Without room for output, liblzma would not read the header either.
        stream.process(&header, &mut [0], Action::Run).map_err(explain)?;
        Ok(Lzma(Some(stream)))
    }
}

impl Decoder for Lzma {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let mut stream = match self.0.take() {
            Some(stream) => stream,
            None => Stream::new_lzma_decoder(MEMORY_LIMIT).map_err(explain)?,
        };
        let (progress, outcome) = process(&mut stream, input.buffered(), output.room());
        self.0 = matches!(outcome, Ok(Step::More)).then_some(stream);
        settle(input, output, progress, outcome)
    }
}

/// One call of liblzma: how much it consumed and wrote, and how it ended.
fn process(
    stream: &mut Stream,
    input: &[u8],
    output: &mut [u8],
) -> ((usize, usize), io::Result<Step>) {
    let (read_before, written_before) = (stream.total_in(), stream.total_out());
    let status = stream.process(input, output, Action::Run).map_err(explain);
    let consumed = (stream.total_in() - read_before) as usize;
    let written = (stream.total_out() - written_before) as usize;
    let step = |status| if status == Status::StreamEnd { Step::End } else { Step::More };
    ((consumed, written), status.map(step))
}

fn explain(error: Error) -> io::Error {
    damage(match error {
        Error::MemLimit => WINDOW_TOO_LARGE,
        Error::Mem => "not enough memory for the window",
        Error::Options => "unsupported filter or option",
        Error::Format => BAD_HEADER,
        _ => CORRUPT,
    })
}
