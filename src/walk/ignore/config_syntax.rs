//! The syntax of git's configuration, as git-config(1) gives it.

pub struct Variable {
    /// `section.subsection.name`, in lower case but for the subsection.
    pub key: Vec<u8>,
    /// `None` for a name without `=`, which means true.
    pub value: Option<Vec<u8>>,
}

impl Variable {
    pub fn new(key: &[u8], value: Option<Vec<u8>>) -> Self {
        let mut key = key.to_vec();
        let section_end = memchr::memchr(b'.', &key).unwrap_or(0);
        let name_start = memchr::memrchr(b'.', &key).unwrap_or(0);
        key[..section_end].make_ascii_lowercase();
        key[name_start..].make_ascii_lowercase();
        Self { key, value }
    }

    /// What the key has between `section` and `name`, which include their dots.
    pub fn subsection(&self, section: &str, name: &str) -> Option<&[u8]> {
        self.key.strip_prefix(section.as_bytes())?.strip_suffix(name.as_bytes())
    }

    pub fn is_true(&self) -> bool {
        let Some(value) = &self.value else { return true };
        let word = String::from_utf8_lossy(value).to_ascii_lowercase();
        matches!(&*word, "true" | "yes" | "on") || word.parse().is_ok_and(|it: i64| it != 0)
    }
}

/// The variables of a file up to its first malformed line, and the number of that line.
pub fn parse_file(text: &[u8]) -> (Vec<Variable>, Option<usize>) {
    let (mut parser, mut variables) = (Parser(text), Vec::new());
    let bad_line = parser.file(&mut variables).is_none().then(|| {
        let before_last_read = (text.len() - parser.0.len()).saturating_sub(1);
        memchr::memchr_iter(b'\n', &text[..before_last_read]).count() + 1
    });
    (variables, bad_line)
}

/// What `git -c` hands to the programs that it runs: `'key'='value'` or `'key=value'`, repeated.
pub fn parse_parameters(text: &[u8]) -> Vec<Variable> {
    let (mut parser, mut variables) = (Parser(text), Vec::new());
    while let Some(word) = parser.single_quoted() {
        variables.push(match memchr::memchr(b'=', &word) {
            _ if parser.eat(b"=") => Variable::new(&word, parser.single_quoted()),
            Some(equals) => Variable::new(&word[..equals], Some(word[equals + 1..].to_vec())),
            None => Variable::new(&word, None),
        });
        parser.take_while(is_blank);
    }
    variables
}

/// The text not yet read. Each method that parses returns `None` if it is malformed.
struct Parser<'a>(&'a [u8]);

impl<'a> Parser<'a> {
    fn file(&mut self, variables: &mut Vec<Variable>) -> Option<()> {
        let mut section = Vec::new();
        while let Some(&first) = self.0.first() {
            if first.is_ascii_alphabetic() {
                let key = [&section, &b"."[..], self.take_while(is_in_name)].concat();
                self.take_while(is_blank);
                let value = match self.next() {
                    b'=' => Some(self.value()?),
                    b'\n' => None,
                    _ => return None,
                };
                variables.push(Variable::new(&key, value));
                continue;
            }
            match self.next() {
                b'[' => section = self.section()?,
                b'#' | b';' => _ = self.take_while(|byte| byte != b'\n'),
                b'\n' | b'\r' | b' ' | b'\t' => {}
                _ => return None,
            }
        }
        Some(())
    }

    fn section(&mut self) -> Option<Vec<u8>> {
        let mut name = self.take_while(|it| is_in_name(it) || it == b'.').to_ascii_lowercase();
        if !self.take_while(is_blank).is_empty() {
            self.eat(b"\"").then(|| name.push(b'.'))?;
            while !self.eat(b"\"") {
                self.eat(b"\\");
                name.push(Some(self.next()).filter(|&byte| byte != b'\n')?);
            }
        }
        self.eat(b"]").then_some(name)
    }

    fn value(&mut self) -> Option<Vec<u8>> {
        // `kept` leaves out the blanks that may turn out to end the value.
        let (mut value, mut kept, mut is_quoted) = (Vec::new(), 0, false);
        loop {
            match self.next() {
                b'\n' => return (!is_quoted).then(|| value[..kept].to_vec()),
                b'#' | b';' if !is_quoted => {
                    self.take_while(|byte| byte != b'\n');
                    continue;
                }
                blank @ (b' ' | b'\t' | b'\r') if !is_quoted => {
                    value.extend((!value.is_empty()).then_some(blank));
                    continue;
                }
                b'"' => is_quoted = !is_quoted,
                b'\\' => match self.next() {
                    b'\n' => {}
                    b'n' => value.push(b'\n'),
                    b't' => value.push(b'\t'),
                    b'b' => value.push(0x08),
                    plain @ (b'"' | b'\\') => value.push(plain),
                    _ => return None,
                },
                plain => value.push(plain),
            }
            kept = value.len();
        }
    }

    fn single_quoted(&mut self) -> Option<Vec<u8>> {
        let mut word = Vec::new();
        loop {
            self.eat(b"'").then(|| word.extend(self.take_while(|byte| byte != b'\'')))?;
            self.eat(b"'").then_some(())?;
            if !self.eat(b"\\") {
                return Some(word);
            }
            word.push(self.next());
        }
    }

    /// A CRLF and the end of the text both read as a newline.
    fn next(&mut self) -> u8 {
        if self.eat(b"\r\n") { b'\n' } else { self.0.split_off_first().copied().unwrap_or(b'\n') }
    }

    fn eat(&mut self, start: &[u8]) -> bool {
        self.0.strip_prefix(start).map(|rest| self.0 = rest).is_some()
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.iter().take_while(|&&it| wanted(it)).count());
        taken
    }
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-'
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}
