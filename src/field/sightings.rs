//! Notes which keys a search has come across, so that it can explain an answer that is empty
//! or incomplete.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::format;
use super::line::Line;
use super::name::{Origin, listed};
use super::question::{Condition, Question};

/// All threads share it.
pub struct Sightings {
    /// For each field, one of its values, if it has been seen.
    examples: Vec<OnceLock<Vec<u8>>>,
    /// For each field, a value with digits that could not be compared as a number.
    malformed: Vec<OnceLock<Vec<u8>>>,
    /// The first cell of a selected row that may be no row but a line of totals.
    totals: OnceLock<Vec<u8>>,
    /// Some names that lines do have. `None` until a line has been read.
    names: Mutex<Option<BTreeSet<Vec<u8>>>>,
    /// Whether an index has ruled out some text, which may have any field.
    has_skipped: AtomicBool,
}

const MAX_NAMES: usize = 30;
const MAX_EXAMPLE_LEN: usize = 60;

impl Sightings {
    pub fn new(question: &Question) -> Self {
        let example = |origin: &Origin| match origin {
            Origin::Key => OnceLock::new(),
            _ => OnceLock::from(Vec::new()),
        };
        let examples = question.fields.iter().map(|field| example(&field.origin)).collect();
        let malformed = vec![OnceLock::new(); question.fields.len()];
        Self {
            examples,
            malformed,
            totals: OnceLock::new(),
            names: Mutex::default(),
            has_skipped: AtomicBool::new(false),
        }
    }

    pub fn note_skipped(&self) {
        self.has_skipped.store(true, Relaxed);
    }

    pub fn are_complete(&self) -> bool {
        self.examples.iter().all(|example| example.get().is_some())
    }

    /// The first field that is tested and has not been seen.
    pub fn sought(&self, question: &Question) -> Option<usize> {
        question.conditions.iter().map(|it| it.field).find(|&it| self.examples[it].get().is_none())
    }

    pub(super) fn note_value(&self, field: usize, value: &[u8]) {
        self.examples[field].get_or_init(|| shortened(value));
    }

    /// A word such as `n/a` is no number on purpose, and needs no remark.
    #[cold]
    pub(super) fn note_no_number(&self, field: usize, value: &[u8]) {
        let has_digit = || String::from_utf8_lossy(&shortened(value)).contains(char::is_numeric);
        if self.malformed[field].get().is_none() && has_digit() {
            self.malformed[field].get_or_init(|| shortened(value));
        }
    }

    pub(super) fn note_totals(&self, label: &[u8]) {
        self.totals.get_or_init(|| label.to_vec());
    }

    pub(super) fn note_names(&self, line: &Line) {
        let mut names = self.names.lock().unwrap_or_else(PoisonError::into_inner);
        let names = names.get_or_insert_default();
        if let room @ 1.. = MAX_NAMES - names.len() {
            names.extend(format::names_in(line).into_iter().take(room));
        }
    }

    pub fn remarks(&self, question: &Question, has_selected: bool) -> Vec<String> {
        let malformed = question.fields.iter().zip(&self.malformed).filter_map(|(field, value)| {
            let (name, value) = (listed([&field.name]), listed([value.get()?]));
            Some(format!(
                "some values of {name} cannot be compared and did not pass, such as {value}"
            ))
        });
        let mut remarks =
            Vec::from_iter(self.unseen(question, has_selected).into_iter().chain(malformed));
        remarks.extend(self.totals.get().map(|label| {
            format!("a line that starts with {} was taken as a row; if it holds totals, leave it out with --not", listed([label]))
        }));
        if remarks.is_empty() && !has_selected {
            remarks.extend(question.conditions.iter().filter_map(|it| self.doubt(question, it)));
        }
        remarks
    }

    fn unseen(&self, question: &Question, has_selected: bool) -> Option<String> {
        let is_unseen = |&field: &usize| has_selected && self.examples[field].get().is_none();
        let printed = question.printed.iter().copied().filter(is_unseen);
        let unseen = BTreeSet::from_iter(self.sought(question).into_iter().chain(printed));
        let mut missing = listed(unseen.iter().map(|&field| &question.fields[field].name));
        if self.has_skipped.load(Relaxed) {
            missing += " in the text that the index could not rule out";
        }
        let names = self.names.lock().unwrap_or_else(PoisonError::into_inner);
        names.as_ref().filter(|_| !unseen.is_empty()).map(|names| match names.is_empty() {
            true => format!("found no field {missing}; the first lines have no named fields"),
            false => format!("found no field {missing}; some that exist are {}", listed(names)),
        })
    }

    fn doubt(&self, question: &Question, Condition { field, check }: &Condition) -> Option<String> {
        let example = self.examples[*field].get().filter(|example| !example.is_empty())?;
        let (name, doubt) = (listed([&question.fields[*field].name]), check.doubt(example)?);
        Some(format!("no match, but {name} has values such as {}, {doubt}", listed([example])))
    }
}

fn shortened(value: &[u8]) -> Vec<u8> {
    value[..value.len().min(MAX_EXAMPLE_LEN)].to_vec()
}
