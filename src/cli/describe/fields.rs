//! What is asked about fields, and the sink that counts them.

use std::sync::Arc;

use anyhow::Result;

use super::request::Request;
use crate::cli::list_files::ListReader;
use crate::field::{Comparing, Question};
use crate::output::{CountBy, CountForm, CountPrinter, CountSteps};
use crate::pattern::{Pattern, Query};
use crate::select::FieldFilter;
use crate::sys;
use crate::time::TimeZone;

impl Request<'_> {
    /// `None` if no flag asks about fields.
    pub(super) fn field_question(
        &self,
        query: &Query,
        pattern: &Pattern,
    ) -> Result<Option<Arc<Question>>> {
        let Some(wording) = self.args.fields.wording() else { return Ok(None) };
        let lists = ListReader { args: self.args, messages: self.messages };
        let comparing = Comparing {
            syntax: self.conventions.inner_syntax,
            method: query.method,
            read_list: &|path| {
                Ok(Vec::from_iter(lists.read(&sys::path(path))?.lines()).join(&b'\n'))
            },
        };
        Ok(Some(Arc::new(Question::new(&wording, &comparing, &pattern.group_names)?)))
    }

    pub(super) fn field_filter(&self, question: Arc<Question>) -> FieldFilter {
        let zone = self.time.as_ref().map_or(TimeZone::UTC, |time| time.user_zone.clone());
        FieldFilter::new(question, self.args.time.overrides(), zone)
    }

    pub(super) fn count_by(&self) -> CountBy<'_> {
        let form = if self.args.output.json {
            CountForm::Json
        } else if self.style.is_terminal && !self.args.presentation.plain {
            CountForm::Bars(self.conventions.locale)
        } else {
            CountForm::Tabs
        };
        let printer = CountPrinter { style: &self.style, form, names: self.args.fields.printed() };
        let steps = self.args.time.histogram.zip(self.time.as_ref());
        let steps = steps.map(|(step, time)| CountSteps { step, zone: time.user_zone.clone() });
        CountBy::new(printer, self.args.fields.top, steps)
    }
}
