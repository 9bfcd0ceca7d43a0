//! What a search has seen of a text: its start, and a bounded look for whatever the pattern may
//! stumble over.

use encoding_rs::Encoding;

use super::motifs::MotifEvidence;
use super::settings::Hints;
use super::unseen::UnseenBytes;
use crate::decode::encoding::looks_like_utf16;
use crate::decode::text::has_binary;
use crate::decode::{archive, document_advice, document_kind};
use crate::frame::{Chunk, Layout, LineEnds};
use crate::input::Reading;
use crate::matcher::{Hits, Matcher};

/// Enough text to tell UTF-16 or the line ends by.
const HEAD: usize = 1024;
/// How many bytes, and how many characters beyond ASCII, are looked at in a named input.
const NAMED_REACH: Reach = Reach { bytes: 16 << 20, characters: 16 << 10 };
/// Likewise in each of the many files of a tree or an archive.
const FOUND_REACH: Reach = Reach { bytes: 16 << 10, characters: 64 };
/// How much of a named input is searched again, if it has bytes that a terminal does not show.
const NAMED_SAMPLE: usize = 1 << 20;

#[derive(Default)]
struct Reach {
    bytes: usize,
    characters: usize,
}

/// What keeps a pattern in ordinary UTF-8 from matching.
#[derive(Clone, Copy)]
enum Spelling {
    NotUtf8,
    Decomposed,
}

pub struct Evidence {
    head: [u8; HEAD],
    head_len: usize,
    layout: Layout,
    /// How much more is to be looked at for `spelling`.
    reach: Reach,
    spelling: Option<Spelling>,
    hints: Hints,
    motifs: Option<MotifEvidence>,
    /// Until the first chunk: whether the pattern speaks of a line's end, and how long a sample may be.
    unseen_wanted: Option<(bool, usize)>,
    unseen: Option<UnseenBytes>,
}

impl Evidence {
    pub fn new(hints: Hints, layout: Layout, named: bool) -> Self {
        let reach = match (hints.needs_utf8, named) {
            (false, _) => Reach::default(),
            (true, false) => FOUND_REACH,
            (true, true) => NAMED_REACH,
        };
        Self {
            head: [0; HEAD],
            head_len: 0,
            layout,
            reach,
            spelling: None,
            hints,
            motifs: hints.motifs.map(MotifEvidence::new),
            unseen_wanted: Some((
                hints.has_line_end,
                if named { NAMED_SAMPLE } else { FOUND_REACH.bytes },
            )),
            unseen: None,
        }
    }

    /// Looks as far as any search would.
    pub fn thorough(layout: Layout) -> Self {
        Self {
            head: [0; HEAD],
            head_len: 0,
            layout,
            reach: NAMED_REACH,
            spelling: None,
            hints: Hints::default(),
            motifs: None,
            unseen_wanted: None,
            unseen: None,
        }
    }

    /// How much of a text must be observed if it has either of the `oddities`.
    pub fn reach(needs_utf8: bool) -> [u64; 2] {
        (if needs_utf8 { [NAMED_REACH.bytes; 2] } else { [HEAD, 0] }).map(|it| it as u64)
    }

    /// Whether the head, and whether the spelling, could lead to `advice` in any search.
    pub fn oddities(&self) -> [bool; 2] {
        let head = &self.head[..self.head_len];
        let has_lines = head.split_last().is_some_and(|(_, before)| before.contains(&b'\n'));
        let has_odd_ends = !has_lines && head.contains(&b'\r');
        let is_no_text =
            has_binary(head) || head.starts_with(b"!<arch>") || document_kind(head).is_some();
        [is_no_text || has_odd_ends, self.spelling.is_some()]
    }

    /// Takes the next chunk.
    pub fn observe(&mut self, chunk: &Chunk) {
        let text = &chunk.bytes[chunk.body.clone()];
        let count = text.len().min(HEAD - self.head_len);
        self.head[self.head_len..][..count].copy_from_slice(&text[..count]);
        self.head_len += count;
        self.motifs.iter_mut().for_each(|motifs| motifs.observe(chunk));
        if let Some((has_line_end, room)) = self.unseen_wanted.take() {
            self.unseen = UnseenBytes::in_text(text, self.layout, has_line_end, room);
        }
        self.unseen.iter_mut().for_each(|unseen| unseen.observe(text));
        if self.spelling.is_none() {
            self.spelling = self.find_spelling(text);
        }
    }

    fn find_spelling(&mut self, text: &[u8]) -> Option<Spelling> {
        let end = text.len().min(self.reach.bytes);
        self.reach.bytes -= end;
        let mut at = 0;
        while self.reach.characters > 0 {
            at += Encoding::ascii_valid_up_to(text.get(at..end)?);
            // The text may be mapped, and another program may change it. A `str` needs a copy.
            let bytes = text[at..].get(..4).unwrap_or(&text[at..]).to_vec();
            match bytes.utf8_chunks().next().filter(|_| at < end)?.valid().chars().next() {
                None => return Some(Spelling::NotUtf8),
                Some(character) if composes(character) => return Some(Spelling::Decomposed),
                Some(character) => at += character.len_utf8(),
            }
            self.reach.characters -= 1;
        }
        None
    }

    /// What to tell the user, if the text does look misread. `was_decoded` says that its encoding
    /// was given or marked.
    pub fn advice(
        &self,
        matcher: &dyn Matcher,
        reading: &Reading,
        was_decoded: bool,
    ) -> Option<String> {
        if let Some(motifs) = &self.motifs {
            return motifs.advice();
        }
        let head = &self.head[..self.head_len];
        if let Some(kind) = document_kind(head).filter(|_| !self.hints.takes_bytes) {
            return Some(document_advice(kind));
        } else if let Some(advice) =
            self.unseen.as_ref().and_then(|it| it.advice(matcher, self.layout))
        {
            return Some(advice.into());
        }
        // Most texts end here: they have none of the bytes that the other signs need.
        let is_plain = memchr::memchr3(0, b'\r', 0x1f, head).is_none() && head.is_ascii();
        if is_plain && self.spelling.is_none() {
            return None;
        }
        if let Some(label) = looks_like_utf16(head).filter(|_| !was_decoded) {
            return Some(format!("this looks like UTF-16 text; try --encoding {label}"));
        }
        let is_text = !has_binary(head);
        let advice = match self.spelling {
            _ if !is_text && reading.decompress && has_late_gzip(head) => {
                "gzip data follows its first bytes; it is read if the file's name ends in .gz"
            }
            _ if head.starts_with(b"!<arch>\ndebian-binary") => {
                "this is a Debian package; try --archives"
            }
            _ if !reading.archives && !self.hints.takes_bytes && archive::sniff(head).is_some() => {
                "this is an archive; --archives searches its members"
            }
            _ if !is_text => return None,
            _ if self.has_cr_lines(matcher) => {
                "its lines end in CR alone; convert them with tr '\\r' '\\n'"
            }
            Some(Spelling::NotUtf8) if !was_decoded => {
                "this is not UTF-8; try --encoding, as in --encoding latin1"
            }
            Some(Spelling::Decomposed) if !self.hints.normalizes => {
                "this has decomposed characters; try --normalize"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }

    /// Whether CRs end the lines, and the pattern may match once they count as line ends.
    fn has_cr_lines(&self, matcher: &dyn Matcher) -> bool {
        let head = &self.head[..self.head_len];
        let is_whole = head.len() < HEAD;
        // An editor may have added one newline at the very end.
        let without_end = head.strip_suffix(b"\r\n").or(head.strip_suffix(b"\n"));
        let head = without_end.filter(|_| is_whole).unwrap_or(head);
        if self.layout.ends == LineEnds::Nul || !head.contains(&b'\r') || head.contains(&b'\n') {
            return false;
        } else if !is_whole {
            return head[..HEAD - 1].contains(&b'\r');
        }
        let lines: Vec<u8> =
            head.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect();
        let mut hits = Hits::default();
        matcher.fork().scan(&Chunk::whole(&lines, self.layout), &mut hits).is_ok()
            && hits.count() > 0
    }
}

/// The accents, Hangul vowels and kana voicing marks that ordinary text has composed.
fn composes(character: char) -> bool {
    matches!(character, '\u{300}'..='\u{345}' | '\u{1161}'..='\u{1175}' | '\u{3099}' | '\u{309a}')
}

/// Whether a gzip member follows some zeros or text, and nothing else.
fn has_late_gzip(head: &[u8]) -> bool {
    memchr::memmem::find(head, b"\x1f\x8b\x08").is_some_and(|at| {
        let before = &head[..at];
        before.iter().all(|&byte| byte == 0) || !has_binary(before)
    })
}
