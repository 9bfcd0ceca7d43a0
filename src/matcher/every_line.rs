//! Finds the hits of a pattern that matches in every line, such as the empty one. O(n / lanes).

use std::ops::Range;

use super::interface::Hits;
use crate::frame::{Chunk, LineEnds, UnitList};
use crate::simd::{PREFETCH_DISTANCE, PlaceFinder, WORD, Width, prefetch};

/// As `Matcher::scan`. Each hit starts where its line does.
pub fn add_every_line(chunk: &Chunk, hits: &mut Hits, width: Option<Width>) -> usize {
    if chunk.layout.ends == LineEnds::None {
        hits.add(chunk.body.clone());
        return chunk.body.end;
    }
    let width = width.unwrap_or(Width::PORTABLE);
    let terminators = chunk.layout.ends.terminators();
    let (Range { start, end }, bytes, most) = (chunk.body.clone(), chunk.bytes, hits.capacity());
    let has_open_line = start < end && !chunk.is_terminated();
    if hits.only_counts() {
        let count = width.with_places(
            #[inline(always)]
            move |finder| {
                let mut count = 0;
                for at in (start..end).step_by(WORD) {
                    count += line_ends(finder, bytes, at..end, terminators).count_ones() as usize;
                }
                count
            },
        );
        hits.add_unlisted(count + usize::from(has_open_line));
        return end;
    }
    let lines = &mut hits.ranges;
    let next_line = width.with_places(
        #[inline(always)]
        move |finder| {
            let mut lines = UnitList::new(lines, start);
            for at in (start..end).step_by(WORD) {
                lines.add_word(at, line_ends(finder, bytes, at..end, terminators));
                if lines.len() >= most {
                    break;
                }
            }
            lines.finish()
        },
    );
    if hits.is_full() || !has_open_line {
        return next_line;
    }
    hits.add(next_line..end);
    end
}

/// Those in the first word of `rest`.
#[inline(always)]
fn line_ends(finder: PlaceFinder, bytes: &[u8], rest: Range<usize>, terminators: [u8; 2]) -> u64 {
    prefetch(bytes, rest.start + PREFETCH_DISTANCE);
    let [some, others] = finder.places(bytes, rest.start, rest.end, terminators);
    some | others
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frame::Layout;

    #[test]
    fn the_hits_are_the_lines() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let text: Vec<u8> = (0..rng.usize(..260)).map(|_| b"aaa\n\0"[rng.usize(..5)]).collect();
            let ends = [LineEnds::NewlineOrNul, LineEnds::Newline, LineEnds::Nul][rng.usize(..3)];
            let chunk = Chunk::whole(&text, Layout::plain(ends));
            let lines: Vec<_> = chunk.lines_from(0).collect();
            for width in Width::available() {
                let (mut hits, mut listed, mut from) = (Hits::default(), Vec::new(), 0);
                add_every_line(&chunk, &mut hits, Some(width));
                assert_eq!(hits.count(), lines.len());
                while from < text.len() {
                    hits.reset(Some(3));
                    from = add_every_line(&chunk.lines(from..text.len()), &mut hits, Some(width));
                    listed.append(&mut hits.ranges);
                }
                assert_eq!(listed, lines);
            }
        }
    }
}
