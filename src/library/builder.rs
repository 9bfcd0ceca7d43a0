//! The options of a search.

use std::fmt;
use std::io::Read;
use std::path::PathBuf;
use std::time::SystemTime;

use super::cancel::CancelToken;
use super::options::{Case, Records, Syntax};
use crate::field::Wording;
use crate::search::Reader;
use crate::sys;

/// A search of files, directories and readers, compressed or not.
///
/// ```
/// use zgrep::{Case, Search};
///
/// let search = Search::new().pattern(r"timeout after \d+s").case(Case::Insensitive);
/// let search = search.path("examples/data/app.log").path("examples/data/app.log.1.gz");
/// let mut found = Vec::new();
/// for hit in search.hits()? {
///     let hit = hit?;
///     found.push(format!("{}:{}", hit.path().display(), hit.line_number()));
/// }
/// assert_eq!(found[2], "examples/data/app.log.1.gz:2");
/// # Ok::<(), zgrep::SearchError>(())
/// ```
///
/// Hits come in the order of the inputs and of their text, however many threads are at work. Text is
/// taken as `zgrep` takes it in a UTF-8 locale, but no file counts as binary. A search prints
/// nothing.
#[derive(Default)]
#[must_use = "a search runs only when `for_each` or `hits` is called"]
pub struct Search {
    pub(super) patterns: Vec<Vec<u8>>,
    pub(super) syntax: Syntax,
    pub(super) case: Case,
    pub(super) whole_words: bool,
    pub(super) invert: bool,
    pub(super) records: Records,
    pub(super) since: Option<SystemTime>,
    pub(super) until: Option<SystemTime>,
    pub(super) times: bool,
    pub(super) merge: bool,
    pub(super) timezone: Option<String>,
    pub(super) time_format: Option<String>,
    pub(super) time_field: Option<String>,
    pub(super) last: Option<u64>,
    pub(super) fields: Wording,
    pub(super) paths: Vec<PathBuf>,
    pub(super) readers: Vec<Reader<'static>>,
    pub(super) index: Option<PathBuf>,
    pub(super) threads: usize,
    pub(super) cancel_token: CancelToken,
}

impl Search {
    /// A search without inputs, in which every line is a hit until a pattern is added.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a pattern. A line is a hit if any of them matches in it.
    pub fn pattern(mut self, pattern: impl AsRef<[u8]>) -> Self {
        self.patterns.push(pattern.as_ref().to_vec());
        self
    }

    /// Says how the patterns are written.
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Says whether the case of letters matters.
    pub fn case(self, case: Case) -> Self {
        Self { case, ..self }
    }

    /// Lets the patterns match only whole words, as `-w` does.
    pub fn whole_words(self, whole_words: bool) -> Self {
        Self { whole_words, ..self }
    }

    /// Makes the lines in which no pattern matches the hits, as `-v` does.
    pub fn invert(self, invert: bool) -> Self {
        Self { invert, ..self }
    }

    /// Makes each hit a whole record, in place of a line.
    pub fn records(self, records: Records) -> Self {
        Self { records, ..self }
    }

    /// Keeps only the hits that were logged at `time` or later, as `--since` does.
    ///
    /// Each input's timestamps are recognised by themselves, and those without a zone are in the
    /// system's. A named input without any is an error, and one in a directory is left out.
    pub fn since(self, time: SystemTime) -> Self {
        Self { since: Some(time), ..self }
    }

    /// Keeps only the hits that were logged before `time`. See [`since`](Self::since).
    pub fn until(self, time: SystemTime) -> Self {
        Self { until: Some(time), ..self }
    }

    /// Gives each hit its [`time`](super::Hit::time), by which a caller can make a histogram. Inputs
    /// without timestamps are treated as by [`since`](Self::since).
    pub fn times(self, times: bool) -> Self {
        Self { times, ..self }
    }

    /// Gives the hits of all inputs in the order of their [`times`](Self::times), as `--merge` does.
    /// The first comes when all inputs have been read.
    ///
    /// ```
    /// let search = zgrep::Search::new().pattern("7c2e").merge(true).timezone("UTC");
    /// let search = search.path("examples/data/shop.log").path("examples/data/payments.jsonl");
    /// let second = search.hits()?.nth(1).unwrap()?;
    /// assert!(second.path().ends_with("payments.jsonl"));
    /// assert_eq!(second.time().unwrap().duration_since(std::time::UNIX_EPOCH)?.as_secs(), 1772421461);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn merge(self, merge: bool) -> Self {
        Self { merge, ..self }
    }

    /// Takes timestamps without a zone to be in this one, such as `Europe/Berlin` or `+05:30`.
    pub fn timezone(self, zone: impl Into<String>) -> Self {
        Self { timezone: Some(zone.into()), ..self }
    }

    /// Reads timestamps in this `format`, which has the codes of `strptime`, as `--time-format` does.
    pub fn time_format(self, format: impl Into<String>) -> Self {
        Self { time_format: Some(format.into()), ..self }
    }

    /// Takes the time from the key or the column of this `name`, as `--time-field` does.
    pub fn time_field(self, name: impl Into<String>) -> Self {
        Self { time_field: Some(name.into()), ..self }
    }

    /// Keeps only the last `count` hits of each input, or of all in a merge, as `--last` does.
    pub fn last(self, count: u64) -> Self {
        Self { last: Some(count), ..self }
    }

    /// Keeps only the hits that pass `test`, which is written as for `--where`.
    ///
    /// Each input's format is recognised by itself. The rows of a table are hits, and its header is
    /// none. A regular expression after `~` has the `regex` crate's syntax.
    ///
    /// ```
    /// let search = zgrep::Search::new().where_field("total>1000").field("city");
    /// let mut hits = search.path("examples/data/orders.csv").hits()?;
    /// assert_eq!(hits.next().unwrap()?.field(0).unwrap(), "Malmö".as_bytes());
    /// # Ok::<(), zgrep::SearchError>(())
    /// ```
    pub fn where_field(mut self, test: impl AsRef<[u8]>) -> Self {
        self.fields.tests.push(test.as_ref().to_vec());
        self
    }

    /// Asks for the value of one more field, which [`Hit::field`](super::Hit::field) then gives.
    /// `name` is one that `--fields` takes.
    pub fn field(mut self, name: impl AsRef<[u8]>) -> Self {
        self.fields.printed.push(name.as_ref().to_vec());
        self
    }

    /// Adds a file, or a directory. All the files below a directory are searched, in the order of
    /// their names, and the links among them are not followed.
    pub fn path(mut self, path: impl Into<PathBuf>) -> Self {
        self.paths.push(path.into());
        self
    }

    /// Adds an input that hits will have the path `name` for. Readers are searched after all paths.
    /// They are read in blocks, so the hits of a slow one come late.
    pub fn reader(mut self, name: impl Into<PathBuf>, reader: impl Read + Send + 'static) -> Self {
        let name = name.into().into_os_string().into_encoded_bytes();
        self.readers.push(Reader { name, bytes: Box::new(reader) });
        self
    }

    /// Keeps an index of the files in the cache that `--index` uses, so that later searches skip what
    /// cannot match. It never changes the hits, and neither does a cache that cannot be written.
    pub fn index(self, uses_index: bool) -> Self {
        let cache = uses_index.then(sys::cache_directory).flatten();
        Self { index: cache.map(|caches| caches.join("zgrep")), ..self }
    }

    /// As [`index`](Self::index), with the cache in this directory.
    pub fn index_in(self, directory: impl Into<PathBuf>) -> Self {
        Self { index: Some(directory.into()), ..self }
    }

    /// Uses at most this many threads. The default, 0, stands for one on each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Lets `token` end the search.
    pub fn cancel_token(self, token: &CancelToken) -> Self {
        Self { cancel_token: token.clone(), ..self }
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let patterns: Vec<_> = self.patterns.iter().map(|it| String::from_utf8_lossy(it)).collect();
        let mut search = formatter.debug_struct("Search");
        search.field("patterns", &patterns).field("paths", &self.paths).finish_non_exhaustive()
    }
}
