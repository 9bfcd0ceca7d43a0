//! The searches that `--tail` is made of. Each is of one input, and waits for no other.

use std::io;

use super::shared_output::{HeldOutput, SharedConsumer};
use crate::budget::{Budget, DecoderBudget};
use crate::input::{GrowingFile, Pool, Raw};
use crate::search::batch::{Batch, OrderedOutput};
use crate::search::description::Description;
use crate::search::file::{FileSearch, Job};
use crate::search::indexed::IndexUse;
use crate::search::shared::{Provenance, Text, TextSearch, Worker};
use crate::search::summary::Summary;
use crate::select::Scanner;
use crate::sink::{Consumer, Notice, SinkFactory};
use crate::walk::Entry;

/// What a search of one input runs with.
#[derive(Clone, Copy)]
pub struct Follower<'s, 'a> {
    pub description: &'s Description,
    pub sinks: &'s dyn SinkFactory,
    pub consumer: &'s SharedConsumer<'a>,
    /// How many units may still be selected.
    pub limit: u64,
}

impl Follower<'_, '_> {
    /// Searches what `growing` gains, until it is truncated or released or the limit is reached.
    pub fn follow_file(self, growing: &GrowingFile, provenance: Provenance) -> io::Result<Summary> {
        // With one thread, all that has been read is printed before the next read waits.
        self.run(&mut HeldOutput::new(self.consumer), Some(1), |search, worker, pool| {
            let budget = DecoderBudget::new(search.text.budget, 0, 1);
            let (opener, plan) = (search.opener(pool, &budget), search.text.plan);
            let open = || opener.open_growing(growing, plan.needs.line_numbers);
            match growing.has_more().and_then(|has_more| has_more.then(open).transpose()) {
                Ok(Some(source)) => {
                    search.text.search(worker, Text { source, provenance, raw: None }, None);
                }
                Ok(None) => {}
                Err(error) => worker.batch.fail(provenance.name, error),
            }
        })
    }

    pub fn follow_pipe(self, entry: Entry) -> io::Result<Summary> {
        self.run(&mut HeldOutput::new(self.consumer), Some(1), |search, worker, pool| {
            search.search(worker, pool, Job::Entry(entry), true, drop);
        })
    }

    /// Searches a file that will not grow. No follower may be running.
    pub fn search_closed(self, entry: Entry) -> io::Result<Summary> {
        self.run_alone(|search, worker, pool| {
            search.search(worker, pool, Job::Entry(entry), true, drop)
        })
    }

    /// Searches a file up to the offset `end`, from where it is followed. No follower may be running.
    pub fn search_before(self, raw: &Raw, end: u64, provenance: Provenance) -> io::Result<Summary> {
        self.run_alone(|search, worker, pool| {
            let budget = DecoderBudget::new(search.text.budget, 0, 1);
            let opener = search.opener(pool, &budget);
            search.search_content(worker, opener, opener.open_before(raw, end), provenance, None);
        })
    }

    pub fn notify(self, name: &[u8], notice: Notice) -> io::Result<Summary> {
        let notify =
            |_: FileSearch, worker: &mut Worker, _: &Pool| worker.batch.notify(name, notice);
        self.run(&mut HeldOutput::new(self.consumer), Some(1), notify)
    }

    fn run_alone(self, work: impl FnOnce(FileSearch, &mut Worker, &Pool)) -> io::Result<Summary> {
        let mut consumer = self.consumer.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        self.run(*consumer, self.description.tuning.threads, work)
    }

    fn run(
        self,
        consumer: &mut dyn Consumer,
        threads: Option<usize>,
        work: impl FnOnce(FileSearch, &mut Worker, &Pool),
    ) -> io::Result<Summary> {
        let (Self { description, sinks, .. }, budget) = (self, &Budget::new(threads));
        let plan = &description.plan(sinks.needs()).with_limit(self.limit);
        let chunking = description.chunking(plan);
        let text = TextSearch { description, plan, chunking, sinks, budget, meter: None };
        let (index, output) =
            (IndexUse::new(&text), OrderedOutput::new(consumer, budget, false, None));
        let mut worker = Worker { scanner: Scanner::new(plan), batch: Batch::new(&output, 0) };
        work(FileSearch { text, index: index.as_ref() }, &mut worker, &Pool::default());
        worker.batch.turn.deliver(&mut worker.batch.buffer, true);
        let error = output.delivered().error.take();
        error.map_or(Ok(worker.batch.summary), Err)
    }
}
