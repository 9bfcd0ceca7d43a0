//! Reads chosen runs of a text. A compressed one is decoded from the nearest seek points, and on
//! several threads.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::file::IndexReader;
use crate::budget::{DecoderBudget, Reservation};
use crate::decode::peek::Stream;
use crate::decode::{JobHandle, PointKind, SeekPoint, Workers, decompress_from};

const MOST_WORKERS: usize = 8;
/// A worker is given no piece that takes more decoding than this.
const LONGEST_JOB: u64 = 8 << 20;
/// The memory of all pieces that are with workers.
const MOST_PENDING: u64 = 40 << 20;

/// A file's stored bytes from an offset on. It leaves the file's own position alone.
pub struct Stored<F>(pub F, pub u64);

impl<F: std::ops::Deref<Target = File>> Read for Stored<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read_at(buffer, self.1).inspect(|&count| self.1 += count as u64)
    }
}

/// A part of a run that has no seek point inside it.
#[derive(Clone, Debug)]
pub struct Piece {
    pub range: Range<u64>,
    /// Where decoding starts: at a seek point or at the text's start, or where the last piece ended.
    pub decoded_from: u64,
}

/// A file with its index.
pub struct Seekable {
    pub file: File,
    pub index: IndexReader,
    pub is_compressed: bool,
}

impl Seekable {
    /// The number of seek points up to `offset`.
    fn points_up_to(&self, offset: u64) -> usize {
        self.index.table.points.partition_point(|point| point.offset <= offset)
    }

    /// The nearest place at or before `offset` that reading can start from.
    fn entry_before(&self, offset: u64) -> u64 {
        match self.points_up_to(offset).checked_sub(1) {
            Some(nth) => self.index.table.points[nth].offset,
            None if self.is_compressed => 0,
            None => offset,
        }
    }

    pub fn pieces(&self, runs: &[Range<u64>]) -> Vec<Piece> {
        let mut pieces = Vec::<Piece>::new();
        for run in runs {
            let inside = self.points_up_to(run.start)..self.points_up_to(run.end - 1);
            let ends = self.index.table.points[inside].iter().map(|point| point.offset);
            let mut start = run.start;
            for end in ends.chain([run.end]) {
                let reached = pieces.last().map_or(0, |piece| piece.range.end);
                let decoded_from = self.entry_before(start).max(reached);
                pieces.push(Piece { range: start..end, decoded_from });
                start = end;
            }
        }
        pieces
    }

    /// Whether reading `pieces` is quicker than an ordinary search on `threads` threads.
    pub fn repays(&self, pieces: &[Piece], threads: usize) -> bool {
        let (points, len) = (&self.index.table.points, self.index.table.text_len());
        let decoded: u64 = pieces.iter().map(|piece| piece.range.end - piece.decoded_from).sum();
        if !self.is_compressed {
            // An ordinary search maps the file, which takes no copy.
            decoded <= len / 2
        } else if pieces.iter().map(|piece| piece.range.end - piece.range.start).sum::<u64>() == len
        {
            // Other formats are decoded on several threads anyway.
            threads > 1 && points.iter().any(|point| point.kind == PointKind::Deflate)
        } else {
            let suits_workers = len / (points.len() as u64 + 1) < LONGEST_JOB;
            suits_workers || points.is_empty() || decoded <= len / threads as u64
        }
    }

    /// The text from some offset at or before `offset`, with that offset.
    fn open(self: &Arc<Self>, offset: u64, budget: &DecoderBudget) -> io::Result<Position> {
        let stored = |at| Box::new(Stored(FileOf(Arc::clone(self)), at));
        if !self.is_compressed {
            return Ok(Position { text: stored(offset), offset });
        }
        // If a point is damaged, an earlier one will do.
        let mut points = self.index.table.points[..self.points_up_to(offset)].iter().rev();
        let (offset, point) = points
            .find_map(|point| Some((point.offset, self.index.seek_point(point)?)))
            .unwrap_or((0, SeekPoint { kind: PointKind::Member, bit: 0, state: Vec::new() }));
        let budget = &budget.on_one_thread();
        Ok(Position { text: decompress_from(&point, stored(point.bit / 8), budget)?, offset })
    }
}

struct FileOf(Arc<Seekable>);

impl std::ops::Deref for FileOf {
    type Target = File;

    fn deref(&self) -> &File {
        &self.0.file
    }
}

/// A reader of the text, and where it stands.
struct Position {
    text: Stream<'static>,
    offset: u64,
}

impl Position {
    fn advance_to(&mut self, offset: u64) -> io::Result<()> {
        let distance = offset - self.offset;
        // Small reads would make an inflater copy all its text into its window.
        let size = distance.min(256 << 10) as usize;
        let mut unwanted = BufReader::with_capacity(size, self.take(distance));
        if distance > 0 {
            io::copy(&mut unwanted, &mut io::sink())?;
        }
        Ok(())
    }
}

/// The index says that there is more text, so its end is an error.
impl Read for Position {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.text.read(buffer)? {
            0 if !buffer.is_empty() => Err(crate::input::shrunk()),
            count => {
                self.offset += count as u64;
                Ok(count)
            }
        }
    }
}

struct Job {
    /// The number of its piece.
    nth: usize,
    weight: u64,
    text: JobHandle<Option<Vec<u8>>>,
    _memory: Reservation,
}

/// The text of the pieces, one after another.
///
/// Workers are only a shortcut: a piece that one of them could not decode is decoded here.
pub struct PieceReader<'a> {
    seekable: Arc<Seekable>,
    budget: DecoderBudget,
    pieces: Vec<Piece>,
    /// How many pieces have been started here, and how many have been considered for a worker.
    started: usize,
    offered: usize,
    jobs: VecDeque<Job>,
    workers: Option<Workers<()>>,
    /// The current piece: as a worker decoded it, or else the length that is still to be read.
    decoded: Cursor<Vec<u8>>,
    left: u64,
    position: Option<Position>,
    /// Counts stored bytes for the progress bar, with so many to a byte of text.
    meter: Option<(&'a AtomicU64, f64)>,
}

impl<'a> PieceReader<'a> {
    pub fn new(
        seekable: Seekable,
        pieces: Vec<Piece>,
        budget: &DecoderBudget,
        meter: Option<(&'a AtomicU64, f64)>,
    ) -> Self {
        let (started, offered, jobs, workers, decoded, left, position) = Default::default();
        let seekable = Arc::new(seekable);
        Self {
            seekable,
            budget: budget.clone(),
            pieces,
            started,
            offered,
            jobs,
            workers,
            decoded,
            left,
            position,
            meter,
        }
    }

    fn start_piece(&mut self, range: Range<u64>) -> io::Result<()> {
        let nth = self.started;
        self.started += 1;
        self.decoded = Cursor::default();
        self.start_jobs();
        if let Some((meter, ratio)) = self.meter {
            let reached = nth.checked_sub(1).map_or(0, |last| self.pieces[last].range.end);
            meter.fetch_add(((range.end - reached) as f64 * ratio) as u64, Relaxed);
        }
        let job =
            self.jobs.front().is_some_and(|job| job.nth == nth).then(|| self.jobs.pop_front());
        if let Some(text) = job.flatten().and_then(|job| self.workers.as_mut()?.wait(job.text)?) {
            self.decoded = Cursor::new(text);
            return Ok(());
        }
        let near = self.seekable.entry_before(range.start)..=range.start;
        let mut position = match self.position.take().filter(|it| near.contains(&it.offset)) {
            Some(position) => position,
            None => self.seekable.open(range.start, &self.budget)?,
        };
        position.advance_to(range.start)?;
        (self.position, self.left) = (Some(position), range.end - range.start);
        Ok(())
    }

    fn start_jobs(&mut self) {
        let threads = self.budget.threads.min(MOST_WORKERS);
        if threads < 2 || self.pieces.len() < 2 || !self.seekable.is_compressed {
            return;
        }
        self.offered = self.offered.max(self.started - 1);
        while self.jobs.len() < 2 * threads
            && let Some(piece) = self.pieces.get(self.offered)
        {
            let (range, entry) =
                (piece.range.clone(), self.seekable.entry_before(piece.range.start));
            let next = self.pieces.get(self.offered + 1);
            // Pieces that share a seek point are best decoded in one pass.
            let is_alone = piece.decoded_from == entry
                && next.is_none_or(|next| self.seekable.entry_before(next.range.start) > entry);
            if is_alone && range.end - entry <= LONGEST_JOB {
                // The decoder's window is no larger than what it decodes.
                let weight = (range.end - entry) + (range.end - range.start);
                let is_full =
                    self.jobs.iter().map(|it| it.weight).sum::<u64>() + weight > MOST_PENDING;
                if is_full || self.start_job(range, weight, threads).is_none() {
                    return;
                }
            }
            self.offered += 1;
        }
    }

    fn start_job(&mut self, range: Range<u64>, weight: u64, threads: usize) -> Option<()> {
        let (seekable, budget) = (Arc::clone(&self.seekable), self.budget.clone());
        let len = (range.end - range.start) as usize;
        let _memory = budget.try_reserve(len)?;
        let workers = self.workers.get_or_insert_with(|| Workers::new(&self.budget));
        (workers.grow_to(threads.min(self.jobs.len() + 1)) > 0).then_some(())?;
        let text = workers.run(move |(), _| {
            let mut position = seekable.open(range.start, &budget).ok()?;
            position.advance_to(range.start).ok()?;
            let mut text = bytemuck::try_zeroed_vec(len).ok()?;
            position.read_exact(&mut text).ok().map(|()| text)
        });
        self.jobs.push_back(Job { nth: self.offered, weight, text, _memory });
        Some(())
    }
}

impl Read for PieceReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = match self.position.as_mut().filter(|_| self.left > 0) {
                Some(position) => {
                    position.take(self.left).read(buffer).inspect(|&it| self.left -= it as u64)?
                }
                None => self.decoded.read(buffer)?,
            };
            match self.pieces.get(self.started).filter(|_| count == 0 && !buffer.is_empty()) {
                Some(piece) => self.start_piece(piece.range.clone())?,
                None => return Ok(count),
            }
        }
    }
}
