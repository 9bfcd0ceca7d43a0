//! Which units are selected, besides what the pattern says.

use std::sync::Arc;

use anyhow::Result;

use super::request::Request;
use crate::cli::dialect::EmptyContext;
use crate::cli::report::Report;
use crate::field::Question;
use crate::pattern::Pattern;
use crate::select::{
    BinaryRule, Context, Filter, LastContext, Limit, NulSearch, SelectRules, TimeFilter,
};
use crate::sink::Needs;

impl Request<'_> {
    pub(super) fn rules(
        &self,
        pattern: &Pattern,
        fields: Option<Arc<Question>>,
        needs: Needs,
    ) -> Result<SelectRules> {
        let (output, conventions, binary) =
            (&self.args.output, &self.conventions, self.binary_rule());
        // For such a pattern ripgrep reads each input whole, and treats it as it does a mapped file.
        let is_read_whole = pattern.reaches_line_ends
            && binary.files.is_noted()
            && binary.nuls == NulSearch::Everywhere;
        let wants_none = self.args.order.last == Some(0) && !self.args.order.tail;
        Ok(SelectRules {
            filters: self.filters(pattern, fields, needs)?,
            limit: Limit {
                max_count: if wants_none { 0 } else { output.max_count.unwrap_or(u64::MAX) },
                last_context: match self.report {
                    Report::Diff => LastContext::Context,
                    _ => conventions.last_context,
                },
                stops_at_gap: output.stop_on_nonmatch,
            },
            context: self.context(),
            binary: if is_read_whole {
                BinaryRule { nuls: NulSearch::Sampled, ..binary }
            } else {
                binary
            },
            empty_matches: match self.counts_spanning_matches(pattern) {
                true => conventions.counted_empty_matches,
                false => conventions.empty_matches,
            },
        })
    }

    /// The tests that a unit must pass besides the pattern, in the order in which they run.
    fn filters(
        &self,
        pattern: &Pattern,
        fields: Option<Arc<Question>>,
        needs: Needs,
    ) -> Result<Vec<Box<dyn Filter>>> {
        let mut filters: Vec<Box<dyn Filter>> = Vec::new();
        if let Some(question) = &self.time {
            filters.push(Box::new(TimeFilter::new(
                question.clone(),
                Needs {
                    times: needs.times
                        || self.args.fields.wording().is_some_and(|it| it.names_time()),
                    ..needs
                },
                pattern.spans_lines,
            )));
        }
        filters.extend(fields.map(|question| Box::new(self.field_filter(question)) as _));
        Ok(filters)
    }

    /// The lines on each side of a change in a patch.
    pub(super) fn patch_context(&self) -> usize {
        let flags = &self.args.context;
        let given = flags.before_context.max(flags.after_context).or(flags.context);
        if flags.passthru { usize::MAX } else { given.unwrap_or(3) }
    }

    pub(super) fn context(&self) -> Context {
        let flags = &self.args.context;
        let (before, after) =
            (flags.before_context.or(flags.context), flags.after_context.or(flags.context));
        let is_ignored = self.conventions.empty_context == EmptyContext::Nothing;
        match (before.unwrap_or(0), after.unwrap_or(0)) {
            _ if flags.passthru => Context::Everything,
            _ if self.report == Report::Diff => {
                let lines = self.patch_context();
                Context::Around { before: lines, after: lines.saturating_add(1) }
            }
            (0, 0) if before.or(after).is_none() || is_ignored => Context::None,
            (before, after) => Context::Around { before, after },
        }
    }
}
