//! Reads the chunks of a mapped file into windows, where that is quicker than touching the map.
//!
//! Mapping costs by the page. It wins when the system has cached the file in huge pages, and loses
//! by up to a third when it has not.

use super::{HUGE_PAGE, Mapped, MappedPart};
use crate::input::cutter::{BINARY_BLOCK, Cut};
use crate::input::os::page_faults;
use crate::input::windows::Window;

/// The room allowed for a line that crosses a chunk's edge, and for each line of leading context.
const ORDINARY_LINE: usize = 1 << 10;
const MAX_LOOK_BACK: usize = 32 << 10;

impl<'a> Mapped<'a> {
    /// Whether the next huge page's worth takes more than one fault to map, if there is so much.
    pub(super) fn has_small_pages_after(&self, start: usize) -> Option<bool> {
        let start = start.next_multiple_of(HUGE_PAGE);
        let page = self.mapping.bytes()[..self.range.end].get(start..start + HUGE_PAGE)?;
        let before = page_faults();
        page.iter().step_by(HUGE_PAGE / 4).for_each(|&byte| _ = std::hint::black_box(byte));
        Some(page_faults() - before > 1)
    }

    /// The next whole lines of `part`, with all that must be visible around them. `None` leaves
    /// them to the map: they are too long, or the file has shrunk.
    pub(super) fn copy_chunk(&self, part: &mut MappedPart) -> Option<(Window<'a>, Cut)> {
        let (framing, start) = (&self.framing, part.rest.body.start);
        let look_back = framing.lines_before.saturating_add(1).saturating_mul(ORDINARY_LINE);
        let from = start.saturating_sub(look_back.min(MAX_LOOK_BACK));
        let goal = framing.goal_after(start as u64).min((part.last_start + ORDINARY_LINE) as u64);
        let to = if framing.sees_whole_blocks { goal.next_multiple_of(BINARY_BLOCK) } else { goal };
        let len = self.mapping.bytes().len().min(to as usize) - from;
        let window = Window::read_at(self.pool, self.mapping.file, from as u64, len).ok()?;

        let (ends, last_start) = (framing.ends, part.last_start - from);
        let text = &window.bytes()[..self.range.end.min(goal as usize) - from];
        let mut first = start - from;
        if !part.is_aligned {
            first += ends.first_in(&text[first - 1..])?;
        }
        let end = match text.get(last_start..).and_then(|rest| ends.first_in(rest)) {
            Some(distance) => last_start + distance + 1,
            None => ends.last_in(text)? + 1,
        };
        let mut before = (0..=framing.lines_before).scan(first, |at, _| {
            *at = ends.last_in(&text[..*at])?;
            Some(())
        });
        if first >= end || before.nth(framing.lines_before).is_none() {
            return None;
        }
        (part.rest.body, part.is_aligned) = (from + end..part.rest.body.end.max(from + end), true);
        Some((window, Cut { body: first..end, starts_line: true, ends_line: true }))
    }
}
