//! Bytes that a terminal does not show, and that keep a pattern from matching what it does show.

use crate::frame::{Chunk, Layout};
use crate::matcher::{Hits, Matcher};

const ESCAPE: u8 = 0x1b;
/// How much of a text is looked at to tell whether it has such bytes.
const FIRST_LOOK: usize = 4 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unseen {
    Colours,
    /// The CRs of CRLFs, where they count as part of their lines.
    Returns,
}

/// The start of a text that has such bytes.
pub struct UnseenBytes {
    kind: Unseen,
    sample: Vec<u8>,
    /// How many more bytes the sample takes.
    room: usize,
}

impl UnseenBytes {
    /// For the text that starts with `text`. `has_line_end` is whether the pattern speaks of one.
    pub fn in_text(text: &[u8], layout: Layout, has_line_end: bool, room: usize) -> Option<Self> {
        let start = &text[..text.len().min(FIRST_LOOK)];
        let has = |first, second| {
            memchr::memchr_iter(first, start).any(|at| start.get(at + 1) == Some(&second))
        };
        let kind = if has(ESCAPE, b'[') {
            Unseen::Colours
        } else {
            (has_line_end && !layout.crlf && has(b'\r', b'\n')).then_some(Unseen::Returns)?
        };
        Some(Self { kind, sample: Vec::new(), room })
    }

    pub fn observe(&mut self, text: &[u8]) {
        let taken = &text[..text.len().min(self.room)];
        self.sample.extend_from_slice(taken);
        self.room -= taken.len();
    }

    /// There is advice if the sample matches only without those bytes. A CR ends every line alike, so
    /// in a longer text it would stand in the way too.
    pub fn advice(&self, matcher: &dyn Matcher, layout: Layout) -> Option<&'static str> {
        let matches = |text: &[u8]| {
            let mut hits = Hits::default();
            matcher.fork().scan(&Chunk::whole(text, layout), &mut hits).is_ok() && hits.count() > 0
        };
        let is_cause = || matches(&self.as_shown()) && !matches(&self.sample);
        match self.kind {
            Unseen::Colours => is_cause().then_some(
                "it would match without its colour escapes; sed 's/\\x1b\\[[0-9;]*[mK]//g' removes them",
            ),
            Unseen::Returns => (self.room == 0 || is_cause()).then_some("its lines end in CRLF; try --crlf"),
        }
    }

    fn as_shown(&self) -> Vec<u8> {
        let (mut shown, mut rest) = (Vec::new(), &self.sample[..]);
        loop {
            rest = match (self.kind, rest) {
                (_, []) => return shown,
                (Unseen::Colours, [ESCAPE, b'[', after @ ..]) => {
                    let is_last = |byte: &u8| !(0x20..0x40).contains(byte);
                    &after[after.iter().position(is_last).map_or(after.len(), |at| at + 1)..]
                }
                (Unseen::Returns, [b'\r', b'\n', ..]) => &rest[1..],
                (_, [byte, after @ ..]) => {
                    shown.push(*byte);
                    after
                }
            };
        }
    }
}
