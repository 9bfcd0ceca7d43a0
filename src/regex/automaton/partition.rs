//! Finds which runs of characters no set of a pattern tells apart.

use std::ops::Range;

/// Past this many steps, the runs are left apart. That only makes the tables of the automata wider.
const MAX_STEPS: usize = 4 << 20;

/// Gives each of `len` runs a letter, so that two have the same only if every set holds both or
/// neither. Letters are numbered in the order of their first runs. A set is sorted ranges of runs.
/// O(len + ranges + `MAX_STEPS`).
pub fn letters_of_runs(len: usize, sets: &[Vec<Range<usize>>]) -> Vec<usize> {
    let size = |set: &Vec<Range<usize>>| set.iter().map(Range::len).sum::<usize>();
    if sets.iter().map(|set| size(set).min(len - size(set))).sum::<usize>() > MAX_STEPS {
        return (0..len).collect();
    }
    let mut classes = vec![0_u32; len];
    // For each class, the last set that split it, and the class that this set's members went to.
    let mut splits = vec![(u32::MAX, 0_u32)];
    for (nth, set) in (0..).zip(sets) {
        // A set divides the runs as its complement does, and `[^a]` holds nearly all of them.
        let smaller = if 2 * size(set) > len { &complement(set, len) } else { set };
        for run in smaller.iter().cloned().flatten() {
            let class = classes[run] as usize;
            if splits[class].0 != nth {
                splits[class] = (nth, splits.len() as u32);
                splits.push((u32::MAX, 0));
            }
            classes[run] = splits[class].1;
        }
    }
    let (mut letters, mut count) = (vec![u32::MAX; splits.len()], 0);
    let letter_of = |&class: &u32| {
        let letter = &mut letters[class as usize];
        if *letter == u32::MAX {
            (*letter, count) = (count, count + 1);
        }
        *letter as usize
    };
    classes.iter().map(letter_of).collect()
}

fn complement(set: &[Range<usize>], len: usize) -> Vec<Range<usize>> {
    let starts = [0].into_iter().chain(set.iter().map(|range| range.end));
    let ends = set.iter().map(|range| range.start).chain([len]);
    starts.zip(ends).map(|(start, end)| start..end).collect()
}
