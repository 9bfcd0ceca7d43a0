//! Works out what a search allows the index to skip.

use super::description::Description;
use super::hint::Evidence;
use super::shared::TextSearch;
use crate::frame::LineEnds;
use crate::index::{Demands, GramQuery, SkipLimits};
use crate::input::Reading;
use crate::matcher::{Case, Requirement};
use crate::select::{Context, Polarity, TimeQuestion};
use crate::time::LayoutOverrides;

impl Description {
    /// Whether the search sees the text that is indexed, and goes by its lines.
    pub fn can_use_index(&self) -> bool {
        // Every way of reading is named, so that a new one cannot be added without a decision here.
        let Reading {
            decompress,
            refusal_of_compressed,
            archives,
            windows_text,
            encoding,
            range,
            unit_kind: _,
            map: _,
            keeps_cr: _,
        } = &self.reading;
        let is_usual_text = *decompress
            && refusal_of_compressed.is_none()
            && *windows_text
            && !archives
            && encoding.is_none()
            && range.is_none()
            && self.inputs.preprocessor.is_none();
        is_usual_text && matches!(self.pattern.ends, LineEnds::Newline | LineEnds::NewlineOrNul)
    }
}

impl<'a> TextSearch<'a> {
    pub(super) fn time_question(&self) -> Option<&'a TimeQuestion> {
        self.plan.rules.filters.iter().find_map(|filter| filter.time_question())
    }

    /// Whether even a unit that cannot be selected makes a difference.
    fn needs_every_unit(&self) -> bool {
        // The index has only the times of the layout that is learned without help.
        let has_own_times = |it: &TimeQuestion| it.overrides != LayoutOverrides::default();
        self.plan.context == Context::Everything
            || self.plan.rules.limit.stops_at_gap
            || self.time_question().is_some_and(has_own_times)
    }

    pub(super) fn index_demands(&self) -> Demands {
        let Self { description, plan, chunking, .. } = *self;
        // Under `-v` the lines of a skipped block are all selected, and the index can only count them.
        let counts_lines = plan.only_counts()
            && !plan.has_filters()
            && !description.reading.unit_kind.has_multiline_units();
        let goes_by_pattern =
            !plan.wanted.wraps && (plan.wanted.polarity == Polarity::Found || counts_lines);
        let of_pattern = goes_by_pattern.then(|| plan.wanted.matcher.requirement());
        let of_filters = Requirement::all(plan.rules.filters.iter().map(|it| it.requirement()));
        // The pattern's strings lie in one line, but those of filters may lie anywhere in a unit.
        let across_blocks = of_pattern.iter().cloned().chain([in_one_line(&of_filters)]);
        let across_blocks = across_blocks.max_by_key(shortest_string).unwrap_or_default();
        let within_block = Requirement::all(of_pattern.into_iter().chain([of_filters]));
        let [query, query_across_blocks] = [within_block, across_blocks].map(|requirement| {
            let elsewhere = description.pattern.required_elsewhere.iter();
            let elsewhere = elsewhere.filter(|_| goes_by_pattern).map(query_of);
            match self.needs_every_unit() {
                true => GramQuery::anything(),
                false => query_of(&requirement).with_elsewhere(elsewhere),
            }
        });

        let (before, after) = plan.context.reach();
        let [odd_head, odd_spelling] =
            description.hints_on_text().map_or([0; 2], |hints| Evidence::reach(hints.needs_utf8));
        // The totals say how many bytes were searched, which in a search that stops depends on
        // where its chunks end.
        let has_totals = plan.needs.inputs.are_measured();
        let limits = SkipLimits {
            context: (before as u64, after as u64),
            nuls: plan.minds_nuls() || plan.wanted.ends == LineEnds::NewlineOrNul,
            odd_head,
            odd_spelling,
            longest_unit: description.tuning.max_line_size as u64,
            all_or_nothing: has_totals && plan.may_stop(),
            all_if_binary: has_totals && plan.minds_nuls(),
        };
        let times = self.time_question().is_some() && !self.needs_every_unit();
        Demands { query, query_across_blocks, head: chunking.wants_head, times, limits }
    }
}

fn query_of(requirement: &Requirement) -> GramQuery {
    match requirement {
        Requirement::Nothing => GramQuery::anything(),
        Requirement::OneOf(strings, _, case) => {
            let contains = |string: &Vec<u8>| GramQuery::contains(string, *case == Case::AnyAscii);
            GramQuery::any(strings.iter().map(contains))
        }
        Requirement::All(parts) => GramQuery::all(parts.iter().map(query_of)),
        Requirement::Any(parts) => GramQuery::any(parts.iter().map(query_of)),
    }
}

/// What some line of a unit contains, if the unit as a whole meets `requirement`.
fn in_one_line(requirement: &Requirement) -> Requirement {
    match requirement {
        Requirement::OneOf(strings, ..) if strings.iter().any(|it| it.contains(&b'\n')) => {
            Requirement::Nothing
        }
        Requirement::Nothing | Requirement::OneOf(..) => requirement.clone(),
        Requirement::All(parts) => {
            parts.iter().map(in_one_line).max_by_key(shortest_string).unwrap_or_default()
        }
        Requirement::Any(parts) => Requirement::any(parts.iter().map(in_one_line)),
    }
}

/// The length of the shortest string that is enough to meet `requirement`. A longer one rules out more.
fn shortest_string(requirement: &Requirement) -> usize {
    match requirement {
        Requirement::Nothing => 0,
        Requirement::OneOf(strings, ..) => strings.iter().map(Vec::len).min().unwrap_or(usize::MAX),
        Requirement::All(parts) => parts.iter().map(shortest_string).max().unwrap_or(0),
        Requirement::Any(parts) => parts.iter().map(shortest_string).min().unwrap_or(usize::MAX),
    }
}
