//! Finds the hits of a pattern that matches in every line, such as the empty one. O(n / lanes).

use std::convert::Infallible;
use std::ops::ControlFlow::{Break, Continue};

use super::interface::Hits;
use crate::frame::{Chunk, LineEnds};
use crate::simd::{Occurrences, Width, bits};

/// As `Matcher::scan`. Each hit starts where its line does.
pub fn add_every_line(chunk: &Chunk, hits: &mut Hits, width: Option<Width>) -> usize {
    let (text, origin) = (&chunk.bytes[chunk.body.clone()], chunk.body.start);
    if chunk.layout.ends == LineEnds::None {
        hits.add(chunk.body.clone());
        return chunk.body.end;
    }
    let width = width.unwrap_or(Width::PORTABLE);
    let line_ends = Occurrences::new(width, &[], false, chunk.layout.ends.terminators());
    // The text counts as followed by terminators, and the first of those ends an open last line.
    let len = text.len() + usize::from(!text.is_empty() && !chunk.is_terminated());
    let within = |base: usize, terminators: u64| match len.saturating_sub(base) {
        left @ ..64 => terminators & !(u64::MAX << left),
        _ => terminators,
    };
    if hits.only_counts() {
        let Continue(count) = line_ends.try_fold::<_, Infallible>(
            text,
            0,
            #[inline(always)]
            |count, word| {
                Continue(count + within(word.base, word.terminators).count_ones() as usize)
            },
        );
        hits.add_unlisted(count);
        return chunk.body.end;
    }
    let stop = line_ends.try_fold(
        text,
        origin,
        #[inline(always)]
        |mut start, word| {
            for end in bits(within(word.base, word.terminators)).map(|bit| origin + word.base + bit)
            {
                hits.ranges.push(start..end);
                start = end + 1;
            }
            if hits.is_full() { Break(start) } else { Continue(start) }
        },
    );
    stop.break_value().map_or(chunk.body.end, |next_line| next_line.min(chunk.body.end))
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
