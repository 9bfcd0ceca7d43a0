//! Decodes and checks the data of one member of a zip.

use std::io::{self, BufRead};

use crc32fast::Hasher;

use super::deflate64::Deflate64;
use super::records::{self, Header, Totals};
use super::stored::Stored;
use crate::budget::DecoderBudget;
use crate::decode::bzip2::Bzip2;
use crate::decode::decoder::{
    BAD_CHECKSUM, BAD_LENGTH, Decoder, Input, Output, Step, damage, ensure, skip,
};
use crate::decode::inflate::Inflate;
use crate::decode::lzma::Lzma;
use crate::decode::xz::Xz;
use crate::decode::zstd::Zstd;

const ENCRYPTED: u16 = 1;
const LZMA_HAS_END_MARK: u16 = 2;

pub struct Member {
    flags: u16,
    method: u16,
    is_zip64: bool,
    declared: Option<Totals>,
    /// The position of the data in the input.
    start: u64,
    stage: ZipMemberStage,
    checksum: Hasher,
    len: u64,
    budget: DecoderBudget,
}

enum ZipMemberStage {
    Start,
    Data(Box<dyn Decoder>),
    AfterData,
    /// The input stands after the member.
    Passed,
    /// Decoding failed somewhere inside the member.
    Lost,
}

impl Member {
    /// `input` stands just after `header`.
    pub fn new(header: &Header, input: &Input<'_>, budget: &DecoderBudget) -> Self {
        Member {
            flags: header.flags,
            method: header.method,
            is_zip64: header.is_zip64,
            declared: header.totals,
            start: input.position(),
            stage: ZipMemberStage::Start,
            checksum: Hasher::new(),
            len: 0,
            // Reading ahead could go past the end of the member.
            budget: budget.on_one_thread(),
        }
    }

    /// Moves `input` past the member, however much of it has been decoded.
    pub fn pass(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        if matches!(self.stage, ZipMemberStage::Passed) {
            return Ok(());
        }
        if let Some(end) = self.end() {
            return skip(input, end - input.position());
        }
        // Decoding finds the end for certain, where a search for the descriptor might not.
        let mut discarded = vec![0; 32 << 10];
        while !matches!(self.stage, ZipMemberStage::Passed | ZipMemberStage::Lost) {
            // The caller has had what it wanted of this member, its errors included.
            let _ = self.step(input, &mut Output::new(&mut discarded));
        }
        while !matches!(self.stage, ZipMemberStage::Passed) {
            match records::len_before_descriptor(input, self.start, usize::MAX)? {
                0 => return self.read_totals(input).map(drop),
                len => input.consume(len),
            }
        }
        Ok(())
    }

    fn end(&self) -> Option<u64> {
        self.declared.map(|totals| self.start.saturating_add(totals.stored_len))
    }

    fn decoder(&self, input: &mut Input<'_>) -> io::Result<Box<dyn Decoder>> {
        ensure(self.flags & ENCRYPTED == 0, "the member is encrypted")?;
        let is_empty = self.end() == Some(self.start);
        let data = Stored { start: self.start, end: self.end() };
        Ok(match if is_empty { 0 } else { self.method } {
            0 => Box::new(data),
            8 => Box::new(Inflate::default()),
            9 => Box::new(Deflate64::new(data)),
            12 => Box::new(Bzip2::new(&self.budget)),
            14 => {
                let declared = self.declared.filter(|_| self.flags & LZMA_HAS_END_MARK == 0);
                let mut lzma = Lzma::new(&self.budget);
                lzma.start_in_zip(input, declared.map(|totals| totals.len))?;
                Box::new(lzma)
            }
            20 | 93 => Box::new(Zstd::new(&self.budget)),
            95 => Box::new(Xz::new(&self.budget)),
            method => return Err(damage(format!("unsupported compression method {method}"))),
        })
    }

    fn decode(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<()> {
        let ZipMemberStage::Data(decoder) = &mut self.stage else {
            self.stage = ZipMemberStage::Data(self.decoder(input)?);
            return Ok(());
        };
        let start = output.len();
        let step = decoder.step(input, output)?;
        self.checksum.update(&output.written()[start..]);
        self.len += (output.len() - start) as u64;
        // zstd may divide a member into frames.
        let has_more_frames = matches!(self.method, 20 | 93) && self.end() > Some(input.position());
        if step == Step::End && !has_more_frames {
            self.stage = ZipMemberStage::AfterData;
        }
        Ok(())
    }

    /// Moves past the member, and returns the totals that it declares and those found.
    fn read_totals(&mut self, input: &mut Input<'_>) -> io::Result<(Totals, Totals)> {
        if let Some(end) = self.end() {
            skip(input, end - input.position())?;
        }
        let (checksum, stored_len) =
            (self.checksum.clone().finalize(), input.position() - self.start);
        let found = Totals { checksum, stored_len, len: self.len };
        let declared = match self.declared {
            Some(declared) => declared,
            None => records::read_descriptor(input, self.is_zip64, found)?,
        };
        if declared.stored_len == stored_len {
            self.stage = ZipMemberStage::Passed;
        }
        Ok((declared, found))
    }
}

impl Decoder for Member {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        if let ZipMemberStage::AfterData = self.stage {
            self.stage = ZipMemberStage::Lost;
            let (declared, found) = self.read_totals(input)?;
            ensure(declared.checksum == found.checksum, BAD_CHECKSUM)?;
            ensure(
                (declared.len, declared.stored_len) == (found.len, found.stored_len),
                BAD_LENGTH,
            )?;
            return Ok(Step::End);
        }
        // The fence keeps a decoder that has lost its way out of the next member.
        input.set_fence(self.end());
        let outcome = self.decode(input, output);
        input.set_fence(None);
        outcome.map(|()| Step::More).inspect_err(|_| self.stage = ZipMemberStage::Lost)
    }
}
