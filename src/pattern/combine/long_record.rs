//! Judges a record that comes in pieces by its conditions, in constant memory.
//!
//! All that is kept of a piece is which conditions have matched. The record is a hit from the piece
//! on in which its last condition is met, which under `--not` is the last piece.

use super::condition::CompiledCondition;
use crate::frame::Chunk;
use crate::matcher::{Hits, Unjudged};

/// What has become of a condition in the pieces so far.
enum Progress {
    Unmatched,
    Matched,
    /// That counts only if the other conditions do not settle the record.
    GaveUp(anyhow::Error),
}

pub struct LongRecord {
    conditions: Vec<(CompiledCondition, Progress)>,
    in_piece: Hits,
}

impl LongRecord {
    /// `None` if one of the `conditions` must see a record whole.
    pub fn new<'a>(conditions: impl Iterator<Item = &'a CompiledCondition>) -> Option<Self> {
        let fresh =
            |it: &CompiledCondition| (!it.spans_lines).then(|| (it.fork(), Progress::Unmatched));
        Some(Self {
            conditions: conditions.map(fresh).collect::<Option<_>>()?,
            in_piece: Hits::default(),
        })
    }

    pub fn fork(&self) -> Self {
        let conditions = self.conditions.iter().map(|(it, _)| (it.fork(), Progress::Unmatched));
        Self { conditions: conditions.collect(), in_piece: Hits::default() }
    }

    /// Whether something has matched that must not.
    pub fn is_ruled_out(&self) -> bool {
        self.conditions
            .iter()
            .any(|(it, progress)| !it.must_match && matches!(progress, Progress::Matched))
    }

    /// As `Matcher::scan`, for the next piece.
    pub fn take_piece(&mut self, piece: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        if piece.starts_unit {
            self.conditions.iter_mut().for_each(|(_, progress)| *progress = Progress::Unmatched);
        }
        if self.is_ruled_out() {
            return Ok(piece.body.end);
        }
        let lines = piece.as_lines(piece.body.clone());
        for (condition, progress) in &mut self.conditions {
            if matches!(progress, Progress::Unmatched) && !lines.body.is_empty() {
                self.in_piece.reset(Some(1));
                match condition.matcher.scan(&lines, &mut self.in_piece) {
                    _ if self.in_piece.count() > 0 => *progress = Progress::Matched,
                    Err(failure) => *progress = Progress::GaveUp(failure.cause),
                    Ok(_) => {}
                }
            }
        }
        for (condition, progress) in &mut self.conditions {
            let is_met = match progress {
                Progress::Matched => condition.must_match,
                Progress::Unmatched => !condition.must_match && piece.ends_unit,
                Progress::GaveUp(_) => false,
            };
            if !is_met {
                return match std::mem::replace(progress, Progress::Unmatched) {
                    Progress::GaveUp(cause) => {
                        Err(Unjudged { line_start: piece.body.start, cause })
                    }
                    other => {
                        *progress = other;
                        Ok(piece.body.end)
                    }
                };
            }
        }
        hits.add(piece.unterminated(piece.body.clone()));
        Ok(piece.body.end)
    }
}
