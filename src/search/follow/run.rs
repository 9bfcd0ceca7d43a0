//! The entry to a search that follows its inputs.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;
use std::io;
use std::sync::Mutex;
use std::thread;

use super::follower::Follower;
use super::watcher::Watcher;
use crate::budget::{Budget, DecoderBudget};
use crate::input::{Opener, Pool};
use crate::search::description::Description;
use crate::search::summary::Summary;
use crate::sink::{Consumer, SinkFactory};
use crate::sys::{self, Resource};

/// Gives `sinks` what the inputs gain. First `earlier`, if there is one, gets what they hold now.
///
/// It ends when nothing more can be selected, or the consumer fails. A thread may then still be waiting
/// for a pipe, and cannot be joined, so `finish` must end the process.
pub fn follow(
    description: &Description,
    earlier: Option<&dyn SinkFactory>,
    sinks: &dyn SinkFactory,
    consumer: &mut dyn Consumer,
    finish: impl FnOnce(io::Result<Summary>) -> Infallible,
) -> ! {
    let (consumer, plan) = (&Mutex::new(consumer), description.plan(sinks.needs()));
    let (pool, budget) = (&Pool::default(), &DecoderBudget::new(&Budget::new(Some(1)), 0, 1));
    let (reading, chunking) = (&description.reading, description.chunking(&plan));
    match thread::scope(|scope| {
        let mut watcher = Watcher {
            scope,
            follower: Follower { description, sinks, consumer, limit: plan.limit },
            opener: Opener { reading, chunking, pool, budget },
            files: HashMap::new(),
            pipes: Vec::new(),
            reported: HashSet::new(),
            selected: HashMap::new(),
            max_open: (sys::limit(Resource::Descriptors) / 2).min(1 << 16) as usize,
            files_seen: 0,
            summary: Summary::default(),
        };
        let outcome = watcher.begin(earlier).and_then(|()| watcher.watch());
        finish(outcome.map(|()| std::mem::take(&mut watcher.summary)))
    }) {}
}
