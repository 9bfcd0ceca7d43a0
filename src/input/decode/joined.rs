//! Decodes members of any formats one after another, and the bytes after the last.

use std::io::{self, BufRead};

use super::decoder::{self, Decoder, Input, Output, Step, cut_off, damage, naming, skip_zeros};
use super::sniff::{Fit, Format, fit, recognise};
use super::{bzip2, gzip, lz4, lzw, pack, xz, zip, zstd};

pub struct Joined {
    /// The format of the latest member that held data.
    format: Format,
    decoder: Box<dyn Decoder>,
    threads: usize,
    stage: Stage,
}

#[derive(Clone, Copy)]
enum Stage {
    Member,
    Between,
    Trailing,
}

impl Joined {
    pub fn new(format: Format, threads: usize) -> Self {
        Joined { format, decoder: decoder_for(format, threads), threads, stage: Stage::Member }
    }

    /// Whether `gzip -cdfq` reads the format, and so copies out whatever follows it.
    fn passes_anything(&self) -> bool {
        matches!(self.format, Format::Gzip | Format::Pack)
    }

    fn find_next_member(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        if !self.passes_anything() {
            skip_zeros(input)?;
        }
        let format = match recognise(input)? {
            // Keeping the decoder keeps the frames that it has decoded ahead.
            Some(Format::Skippable) => return skip_frame(input),
            Some(format) => format,
            None if input.buffered().starts_with(b"\x1f\x8b") => Format::Gzip,
            None => {
                let rest = input.buffered();
                let is_cut = !rest.is_empty()
                    && !self.passes_anything()
                    && fit(self.format, rest) == Fit::SoFar;
                if is_cut && !input.read_more() {
                    return Err(cut_off(input));
                }
                self.stage = Stage::Trailing;
                return Ok(());
            }
        };
        if format != self.format {
            *self = Joined::new(format, self.threads);
        }
        self.stage = Stage::Member;
        Ok(())
    }

    /// Copies out appended text. Binary bytes may be a member with a damaged magic number, so
    /// they must not pass for searched.
    fn copy_trailing(&self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let bytes = input.fill_buf()?;
        if bytes.is_empty() {
            return Ok(Step::End);
        }
        let bytes = &bytes[..bytes.len().min(output.room().len())];
        let is_binary = |byte: &u8| matches!(byte, 0..=6 | 0x0e..=0x1a);
        let binary = if self.passes_anything() { None } else { bytes.iter().position(is_binary) };
        let count = output.write(&bytes[..binary.unwrap_or(bytes.len())]);
        input.consume(count);
        match binary {
            Some(_) => Err(damage("trailing garbage after the compressed data")),
            None => Ok(Step::More),
        }
    }
}

impl Decoder for Joined {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let outcome = match self.stage {
            Stage::Member => self.decoder.step(input, output).map(|step| {
                if step == Step::End {
                    self.stage = Stage::Between;
                }
                Step::More
            }),
            Stage::Between => self.find_next_member(input).map(|()| Step::More),
            Stage::Trailing => self.copy_trailing(input, output),
        };
        outcome.map_err(|error| naming(self.format.name(), error))
    }
}

pub fn decoder_for(format: Format, threads: usize) -> Box<dyn Decoder> {
    match format {
        Format::Gzip => Box::new(gzip::Gzip::default()),
        Format::Bzip2 => Box::new(bzip2::Bzip2::new(threads)),
        Format::Xz => Box::new(xz::Xz::new(threads)),
        Format::Lzma => Box::new(xz::Lzma::default()),
        Format::Zstd => Box::new(zstd::Zstd::new(threads)),
        Format::Lz4 | Format::Lz4Legacy => Box::new(lz4::Lz4::default()),
        Format::Skippable => Box::new(Skippable),
        Format::Compress => Box::new(lzw::Lzw::default()),
        Format::Pack => Box::new(pack::Pack::default()),
        Format::Zip => Box::new(zip::OnlyMember::default()),
    }
}

fn skip_frame(input: &mut Input<'_>) -> io::Result<()> {
    decoder::skip(input, 4)?;
    let len = decoder::take_number(input, 4)?;
    decoder::skip(input, len)
}

struct Skippable;

impl Decoder for Skippable {
    fn step(&mut self, input: &mut Input<'_>, _: &mut Output<'_>) -> io::Result<Step> {
        skip_frame(input).map(|()| Step::End)
    }
}
