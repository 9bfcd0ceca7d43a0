//! The part of the fuzz target `perl` that compares a matcher with PCRE2 left to itself.

use std::ops::Range;

use super::pcre::{Pcre, PcreOptions};
use crate::frame::Chunk;
use crate::locale::Locale;
use crate::matcher::{Boundary, Matcher, Rules};

/// Panics unless `matcher` finds in each line of `chunk` what PCRE2 does when it is given `pattern`
/// as typed and that line alone. Returns the number of matching lines, or `None` if either gives up.
pub fn compare_with_pcre(
    matcher: &mut dyn Matcher,
    pattern: &[u8],
    rules: Rules,
    unicode_classes: bool,
    chunk: &Chunk,
) -> Option<usize> {
    let options = PcreOptions {
        ignore_case: rules.ignore_case,
        utf8: rules.locale == Locale::Utf8,
        unicode_classes,
        whole_line: rules.boundary == Boundary::Line,
        ..PcreOptions::default()
    };
    // GNU grep's way, which is right unless the pattern has a setting or leaves something open.
    let source = match rules.boundary {
        Boundary::Word if pattern.contains(&b'#') => return None,
        Boundary::Word => [br"(?<!\w)(?:", pattern, br"\E)(?!\w)"].concat(),
        _ => pattern.to_vec(),
    };
    let (mut pcre, mut matching) = (Pcre::new(&source, options).ok()?, 0);
    for line in chunk.lines_from(chunk.body.start) {
        let text = &chunk.bytes[line.clone()];
        // PCRE2 does not look across a byte that is no character, and the automata do.
        if options.utf8 && str::from_utf8(text).is_err() {
            return None;
        }
        let (mut expected, mut from) = (Vec::new(), 0);
        while from <= text.len()
            && let Some(span) = pcre.find(text, from).ok()?
        {
            from = rules.locale.after_match(text, &span);
            expected.push(line.start + span.start..line.start + span.end);
        }
        let (alone, mut found) = (chunk.line(line), Vec::new());
        matcher.start_matches(&alone);
        while let Some(next) = matcher.next_match(&alone).ok()? {
            found.push(next.span);
        }
        let shown = |spans: &[Range<usize>]| {
            let non_empty = spans.iter().filter(|span| !span.is_empty());
            (spans.is_empty(), non_empty.cloned().collect::<Vec<_>>())
        };
        let (pattern, text) = (pattern.escape_ascii(), text.escape_ascii());
        assert_eq!(shown(&found), shown(&expected), "{pattern} in {text} under {rules:?}");
        matching += usize::from(!expected.is_empty());
    }
    Some(matching)
}
