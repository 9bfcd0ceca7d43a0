//! Runs one DFA over several stretches of lines at once. Each step of a DFA waits for a load, and
//! lines are independent, so the loads of the stretches can overlap.

use std::ops::Range;

use super::dfa::{Dfa, MATCH_BEFORE, ROW};
use super::haystack::Haystack;

const LANES: usize = 4;
/// Leaving the quick loop costs about as much as this many steps in it save.
const STEPS_PER_EXIT: usize = 4;

#[derive(Default)]
struct Lane {
    /// The line at which a new run would have to start.
    resume: usize,
    /// Where the lane's last line ends.
    end: usize,
    hits: Vec<Range<usize>>,
}

/// Calls `add` for each matching line in order, with the range from a match's end to the line's.
pub fn matching_lines(dfa: &mut Dfa, haystack: &Haystack, mut add: impl FnMut(Range<usize>)) {
    let mut resume = haystack.start;
    let mut lanes: [Lane; LANES] = std::array::from_fn(|nth| {
        let goal = haystack.start + haystack.len() * (nth + 1) / LANES;
        let end = haystack.line_end(goal.max(resume).min(haystack.end));
        Lane { resume: std::mem::replace(&mut resume, end + 1), end, hits: Vec::new() }
    });
    run_together(dfa, haystack, &mut lanes);
    for Lane { mut resume, end, hits } in lanes {
        hits.into_iter().for_each(&mut add);
        let lines = Haystack { end, ..*haystack };
        while resume <= end
            && let Some(found) = dfa.forward::<true>(&lines, resume, end).found
        {
            resume = lines.line_end(found) + 1;
            add(found..resume - 1);
        }
    }
}

/// Goes on until a lane nears its end, the table is emptied, or the lanes do not pay.
fn run_together(dfa: &mut Dfa, haystack: &Haystack, lanes: &mut [Lane; LANES]) {
    let start = dfa.start(dfa.alphabet.terminator, true);
    let generation = dfa.generation;
    let (mut rows, mut positions) = ([start; LANES], lanes.each_ref().map(|lane| lane.resume));
    let mut credit = 64 * STEPS_PER_EXIT;
    'together: while let Some(left) = credit.checked_sub(STEPS_PER_EXIT) {
        let room = |nth: usize| lanes[nth].end.saturating_sub(positions[nth]);
        let room = (0..LANES).map(room).min().unwrap_or(0);
        if room == 0 {
            break;
        }
        let texts = positions.map(|at| &haystack.bytes[at..at + room]);
        let steps = step_together(&dfa.table, &dfa.alphabet.by_byte, texts, &mut rows);
        credit = left + steps;
        positions.iter_mut().for_each(|at| *at += steps);
        for ((lane, row), at) in lanes.iter_mut().zip(&mut rows).zip(&mut positions) {
            let (letter, len) = dfa.alphabet.after(haystack, *at);
            let next = dfa.follow(*row, letter);
            if dfa.generation != generation {
                break 'together;
            } else if next & MATCH_BEFORE == 0 {
                (*row, *at) = (next, *at + len);
            } else {
                lane.resume = haystack.line_end(*at) + 1;
                lane.hits.push(*at..lane.resume - 1);
                (*row, *at) = (start, lane.resume);
            }
        }
    }
    for (lane, at) in lanes.iter_mut().zip(positions).filter(|(lane, at)| *at > lane.resume) {
        let is_done = at > lane.end;
        lane.resume =
            if is_done { at } else { haystack.ends.line_start(haystack.bytes, lane.resume, at) };
    }
}

/// Takes the steps that no lane has a flag on, and returns their number.
#[inline(never)]
fn step_together(
    table: &[u32],
    by_byte: &[u16; 256],
    texts: [&[u8]; LANES],
    rows: &mut [u32; LANES],
) -> usize {
    let [a, b, c, d] = texts;
    let (mut now, mut steps) = (*rows, 0);
    for (((a, b), c), d) in a.iter().zip(b).zip(c).zip(d) {
        let step =
            |row: u32, byte: &u8| table[row as usize + usize::from(by_byte[usize::from(*byte)])];
        let next = [step(now[0], a), step(now[1], b), step(now[2], c), step(now[3], d)];
        if next[0] | next[1] | next[2] | next[3] > ROW {
            break;
        }
        (now, steps) = (next, steps + 1);
    }
    *rows = now;
    steps
}
