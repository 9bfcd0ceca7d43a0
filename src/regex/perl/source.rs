//! A Perl pattern as PCRE2 is given it. Options carry all that they can, and the text is never
//! changed, only put inside a group.

use anyhow::Result;

use crate::locale::Locale;
use crate::matcher::{Boundary, Rules};
use crate::regex::pcre::{self, Pcre, PcreOptions};

/// The verbs that act during a match. Any other verb is a setting.
const ACTIONS: [&[u8]; 8] =
    [b"ACCEPT", b"COMMIT", b"F", b"FAIL", b"MARK", b"PRUNE", b"SKIP", b"THEN"];

#[derive(Clone, Copy)]
pub struct PerlSource<'a> {
    pub text: &'a [u8],
    pub rules: Rules,
    /// Whether `\w`, `\d` and the like are Unicode's, even if the text does not ask for that.
    pub unicode_classes: bool,
}

impl PerlSource<'_> {
    /// Compiles the pattern just as it was typed, so that an error is about that, and returns its
    /// named groups.
    pub fn check(self) -> Result<Vec<(String, usize)>> {
        let options = PcreOptions { interprets: true, whole_line: false, ..self.options() };
        Ok(Pcre::new(self.text, options)?.group_names())
    }

    pub fn compile(self) -> Result<Pcre> {
        self.compile_with(self.options())
    }

    /// For text that is all ASCII, which is searched more quickly without decoding it.
    pub fn compile_for_ascii(self) -> Result<Pcre> {
        self.compile_with(PcreOptions { utf8: false, ..self.options() })
    }

    fn options(self) -> PcreOptions {
        let rules = self.rules;
        PcreOptions {
            ignore_case: rules.ignore_case,
            multi_line: rules.multiline || rules.cr_ends_line,
            dot_all: rules.dot_all,
            utf8: rules.locale == Locale::Utf8,
            unicode_classes: self.unicode_classes,
            whole_line: rules.boundary == Boundary::Line,
            cr_ends_line: rules.cr_ends_line,
            interprets: false,
        }
    }

    fn compile_with(self, mut options: PcreOptions) -> Result<Pcre> {
        // The JIT compiler of older versions lets these match nothing beyond ASCII.
        let has_negated_class =
            self.text.windows(2).any(|pair| matches!(pair, [b'\\', b'D' | b'S' | b'W']));
        options.interprets = has_negated_class
            && options.utf8
            && !options.unicode_classes
            && pcre::version() < (10, 43);
        if self.rules.boundary != Boundary::Word {
            return Pcre::new(self.text, options);
        }
        let (settings, body) = self.text.split_at(settings_len(self.text));
        Pcre::new(&[settings, br"(?<!\w)", &grouped(body), br"(?!\w)"].concat(), options)
    }
}

/// `pattern` as one item of a larger one.
pub fn grouped(pattern: &[u8]) -> Vec<u8> {
    // The pattern may end inside a quotation or a comment. This ends both, whatever a newline is
    // set to be, and means nothing if it is in neither.
    let may_be_open = pattern.contains(&b'#') || pattern.windows(2).any(|pair| pair == br"\Q");
    let closing: &[u8] = if may_be_open { b"\\E(?x)#\0\r\n)" } else { b")" };
    [b"(?:", pattern, closing].concat()
}

/// The length of the settings, such as `(*UCP)`, which count only at the very start of a pattern.
fn settings_len(pattern: &[u8]) -> usize {
    let mut rest = pattern;
    while let Some(inside) = rest.strip_prefix(b"(*") {
        let is_in_setting = |it: &&u8| matches!(it, b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'=');
        let (name, after) = inside.split_at(inside.iter().take_while(is_in_setting).count());
        match after.strip_prefix(b")") {
            Some(after) if !ACTIONS.contains(&name) => rest = after,
            _ => break,
        }
    }
    pattern.len() - rest.len()
}
