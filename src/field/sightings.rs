//! Notes which keys a search has come across, so that it can explain an answer that is empty.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::format;
use super::line::Line;
use super::name::{Origin, listed};
use super::question::Question;

/// All threads share it.
pub struct Sightings {
    /// For each field, one of its values, if it has been seen.
    examples: Vec<OnceLock<Vec<u8>>>,
    /// Some names that lines do have.
    names: Mutex<BTreeSet<Vec<u8>>>,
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
        Self { examples, names: Mutex::default(), has_skipped: AtomicBool::new(false) }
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
        self.examples[field].get_or_init(|| value[..value.len().min(MAX_EXAMPLE_LEN)].to_vec());
    }

    pub(super) fn note_names(&self, line: &Line) {
        let mut names = self.names.lock().unwrap_or_else(PoisonError::into_inner);
        if let room @ 1.. = MAX_NAMES - names.len() {
            names.extend(format::names_in(line).into_iter().take(room));
        }
    }

    pub fn remarks(&self, question: &Question, has_selected: bool) -> Vec<String> {
        let is_unseen = |&field: &usize| has_selected && self.examples[field].get().is_none();
        let unseen = self.sought(question).into_iter();
        let unseen =
            BTreeSet::from_iter(unseen.chain(question.printed.iter().copied().filter(is_unseen)));
        if !unseen.is_empty() {
            let mut missing = listed(unseen.iter().map(|&field| &question.fields[field].name));
            if self.has_skipped.load(Relaxed) {
                missing += " in the text that the index could not rule out";
            }
            let names = self.names.lock().unwrap_or_else(PoisonError::into_inner);
            return vec![match names.is_empty() {
                true => format!("found no field {missing}; the first lines have no named fields"),
                false => {
                    format!("found no field {missing}; some that exist are {}", listed(&*names))
                }
            }];
        }
        let doubts = question.conditions.iter().filter(|_| !has_selected).filter_map(|condition| {
            let example = self.examples[condition.field].get().filter(|it| !it.is_empty())?;
            let (name, doubt) =
                (&question.fields[condition.field].name, condition.check.doubt(example)?);
            Some(format!(
                "no match, but {} has values such as {}, {doubt}",
                listed([name]),
                listed([example])
            ))
        });
        doubts.collect()
    }
}
