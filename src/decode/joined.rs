//! Decodes members of any formats one after another, and the bytes between and after them.

use std::io::{self, BufRead};

use super::decoder::{
    self, Decoder, Input, Output, Step, cut_off, damage, is_damage, naming, skip_zeros,
};
use super::inflate::Inflate;
use super::point::{PointKind, SeekPoint};
use super::recovery::{DamageReport, Recovery};
use super::sniff::{Fit, Format, Sniff, fit, fit_embedded, recognise, sniff};
use super::trial::TRIAL_LEN;
use super::zlib::Zlib;
use super::{bgzf, brotli, bzip2, lz4, lzip, lzma, lzw, pack, xz, zip, zstd};
use crate::budget::DecoderBudget;
use crate::decode::text::is_binary;

pub struct Joined {
    /// The format of the latest member that held data.
    format: Format,
    decoder: Box<dyn Decoder>,
    budget: DecoderBudget,
    stage: JoinedStage,
    recovery: Recovery,
}

#[derive(Clone, Copy)]
enum JoinedStage {
    MemberStart,
    Member,
    Between,
    /// In bytes after damage, where only a gzip member counts.
    Lost,
    /// At such a member.
    Found,
    /// In bytes that belong to no member. So many zeros have been consumed and not yet written.
    Outside {
        zeros: u64,
    },
}

impl Joined {
    pub fn new(format: Format, budget: &DecoderBudget) -> Self {
        Joined {
            format,
            decoder: decoder_for(format, budget),
            budget: budget.clone(),
            stage: JoinedStage::MemberStart,
            recovery: Recovery::default(),
        }
    }

    /// For an input that should be gzip, and starts with something else.
    pub fn before_gzip(budget: &DecoderBudget) -> Self {
        Joined { stage: JoinedStage::Outside { zeros: 0 }, ..Joined::new(Format::Gzip, budget) }
    }

    /// Goes on from `point`. `input` stands at the byte that holds its bit.
    pub fn resume(
        point: &SeekPoint,
        input: &mut Input<'_>,
        budget: &DecoderBudget,
    ) -> io::Result<Self> {
        let (format, decoder): (_, Box<dyn Decoder>) = match point.kind {
            PointKind::Member => {
                let format = recognise(input)?.ok_or_else(|| damage(decoder::BAD_HEADER))?;
                (format, decoder_for(format, budget))
            }
            PointKind::Deflate => (Format::Gzip, Box::new(bgzf::Members::resume(point, budget))),
            PointKind::Xz => (Format::Xz, Box::new(xz::Xz::resume(point, budget)?)),
            PointKind::Bzip2 => (Format::Bzip2, Box::new(bzip2::Bzip2::resume(point, budget)?)),
        };
        // The caller counts on the offsets that the sound file had.
        let recovery = Recovery::default();
        recovery.report.stop_at_damage();
        Ok(Joined {
            format,
            decoder,
            budget: budget.clone(),
            stage: JoinedStage::MemberStart,
            recovery,
        })
    }

    pub fn damage(&self) -> DamageReport {
        self.recovery.report.clone()
    }

    pub fn is_between_members(&self) -> bool {
        matches!(self.stage, JoinedStage::Between)
    }

    /// Whether `gzip -cdfq` reads the format, and so copies out whatever follows it.
    fn passes_anything(&self) -> bool {
        matches!(self.format, Format::Gzip | Format::Pack)
    }

    fn find_next_member(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        let zeros = skip_zeros(input)?;
        let format = match recognise(input)? {
            // Keeping the decoder keeps the frames that it has decoded ahead.
            Some(Format::Skippable) => return skip_frame(input),
            Some(format) => format,
            None if input.buffered().starts_with(b"\x1f\x8b") => Format::Gzip,
            None if self.is_more_brotli(input)? => Format::Brotli,
            None if self.recovery.has_met_damage() => {
                self.stage = JoinedStage::Lost;
                return Ok(());
            }
            None => {
                let rest = input.buffered();
                let is_cut = !rest.is_empty()
                    && !self.passes_anything()
                    && fit(self.format, rest) == Fit::SoFar;
                if is_cut && !input.read_more() {
                    return Err(cut_off(input));
                }
                self.stage =
                    JoinedStage::Outside { zeros: if self.passes_anything() { zeros } else { 0 } };
                return Ok(());
            }
        };
        if format != self.format {
            (self.format, self.decoder) = (format, decoder_for(format, &self.budget));
        }
        self.stage = JoinedStage::MemberStart;
        Ok(())
    }

    fn decode_member(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<()> {
        let (start, can_recover) = (output.len(), self.format == Format::Gzip);
        if can_recover {
            self.recovery.watch(input);
        }
        match self.decoder.step(input, output) {
            Ok(Step::More) => {}
            Ok(Step::End) => {
                input.keep_from(None);
                self.stage = JoinedStage::Between;
            }
            Err(error) if can_recover && is_damage(&error) => {
                let (error, failed_at) =
                    (naming(self.format.name(), error), self.decoder.failed_at(input));
                self.recovery.note_damage(error, output.len() - start)?;
                self.recovery.go_back(failed_at, input);
                self.stage = JoinedStage::Lost;
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn find_member_after_damage(&mut self, input: &mut Input<'_>) -> io::Result<Step> {
        if !self.recovery.find_member(input)? {
            return self.recovery.report.before(u64::MAX).map_or(Ok(Step::End), Err);
        }
        (self.format, self.decoder) = (Format::Gzip, decoder_for(Format::Gzip, &self.budget));
        self.stage = JoinedStage::Found;
        Ok(Step::More)
    }

    fn is_more_brotli(&self, input: &mut Input<'_>) -> io::Result<bool> {
        Ok(self.format == Format::Brotli && brotli::is_brotli(input.peek(TRIAL_LEN)?, &self.budget))
    }

    /// Copies out appended text, up to the next member. Binary bytes may be a member with a
    /// damaged magic number, so they must not pass for searched.
    fn copy_outside(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        if input.fill_buf()?.is_empty() {
            return Ok(Step::End);
        }
        let zeros = skip_zeros(input)?;
        let fit = input.peek_until(|bytes, complete| {
            Some(fit_embedded(bytes)).filter(|&fit| complete || fit != Fit::SoFar)
        })?;
        let bytes = input.buffered();
        let is_garbage = |byte| !self.passes_anything() && is_binary(byte);
        if fit == Some(Fit::Yes) {
            self.stage = JoinedStage::Between;
        } else if zeros > 0 && self.passes_anything() {
            self.stage = JoinedStage::Outside { zeros };
        } else if zeros > 0 || is_garbage(bytes[0]) {
            return Err(damage("trailing garbage after the compressed data"));
        } else {
            let stops = |&at: &usize| {
                bytes[at] == 0 || is_garbage(bytes[at]) || fit_embedded(&bytes[at..]) != Fit::No
            };
            let most = bytes.len().min(output.room().len());
            let count = output.write(&bytes[..(1..most).find(stops).unwrap_or(most)]);
            input.consume(count);
        }
        Ok(Step::More)
    }
}

impl Decoder for Joined {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let start = output.len();
        let outcome = match self.stage {
            JoinedStage::MemberStart => {
                self.recovery.start_member(input);
                self.stage = JoinedStage::Member;
                Ok(Step::More)
            }
            JoinedStage::Member => self.decode_member(input, output).map(|()| Step::More),
            JoinedStage::Lost => self.find_member_after_damage(input),
            JoinedStage::Found => {
                // The line before the damage must not run on into the line after it.
                output.write(self.recovery.missing_line_end().as_slice());
                self.stage = JoinedStage::MemberStart;
                Ok(Step::More)
            }
            JoinedStage::Between => self.find_next_member(input).map(|()| Step::More),
            JoinedStage::Outside { zeros: 0 } => self.copy_outside(input, output),
            JoinedStage::Outside { zeros } => {
                let count = zeros.min(output.room().len() as u64);
                output.room()[..count as usize].fill(0);
                output.advance(count as usize);
                self.stage = JoinedStage::Outside { zeros: zeros - count };
                Ok(Step::More)
            }
        };
        self.recovery.note_text(&output.written()[start..]);
        outcome.map_err(|error| naming(self.format.name(), error))
    }

    fn seek_point(&self, input: &Input<'_>) -> Option<SeekPoint> {
        match (self.stage, self.format) {
            (JoinedStage::Member, Format::Gzip | Format::Xz | Format::Bzip2) => {
                self.decoder.seek_point(input)
            }
            // How anything but a member is read depends on the format before it.
            (JoinedStage::Between, _) => match sniff(input.buffered(), false) {
                Sniff::Compressed(format) if format != Format::Skippable => {
                    let bit = input.position() * 8;
                    Some(SeekPoint { kind: PointKind::Member, bit, state: Vec::new() })
                }
                _ => None,
            },
            _ => None,
        }
    }
}

fn decoder_for(format: Format, budget: &DecoderBudget) -> Box<dyn Decoder> {
    match format {
        Format::Gzip => Box::new(bgzf::Members::new(budget)),
        Format::Zlib => Box::new(Zlib::new(Inflate::new(budget))),
        Format::Brotli => Box::new(brotli::Brotli::new(budget)),
        Format::Bzip2 => Box::new(bzip2::Bzip2::new(budget)),
        Format::Xz => Box::new(xz::Xz::new(budget)),
        Format::Lzma => Box::new(lzma::Lzma::new(budget)),
        Format::Lzip => Box::new(lzip::Lzip::new(budget)),
        Format::Zstd => Box::new(zstd::Zstd::new(budget)),
        Format::Lz4 | Format::Lz4Legacy => Box::new(lz4::Lz4::new(budget)),
        Format::Skippable => Box::new(Skippable),
        Format::Compress => Box::new(lzw::Lzw::default()),
        Format::Pack => Box::new(pack::Pack::default()),
        Format::Zip => Box::new(zip::OnlyMember::new(budget)),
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
