//! Searches for a pattern without back-references. Each search is linear in the text.
//!
//! Lazy DFAs do the work. They know only ASCII words, so where a word assertion meets other
//! text, a DFA without the assertions rejects what it can and `simulation` decides the rest.

mod lower;
mod simulation;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use anyhow::{Result, anyhow};
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::{Hir, Look};

use self::simulation::Simulation;
use super::limits;
use super::lines::{Searcher, Text};
use super::tree::Node;
use crate::locale::Locale;
use crate::pattern::rules::Rules;

/// The most that one DFA keeps of its states in one thread, beyond a share for a large NFA.
const CACHE_BYTES: usize = 16 << 20;

/// The DFAs of one pattern. Each is built when it is first needed.
#[derive(Clone, Copy)]
enum Role {
    /// Finds where some match ends that has the leftmost start.
    Forward,
    /// From the end of a match, finds the leftmost start.
    Backward,
    /// From the start of a match, finds the furthest end.
    Longest,
    /// `Forward` without the word assertions.
    Relaxed,
}

const ROLES: usize = 4;

struct Shared {
    tree: Node,
    height: usize,
    rules: Rules,
    nfa: NFA,
    dfas: [OnceLock<Result<DFA>>; ROLES],
    has_unicode_words: bool,
    /// Every match ends the text but need not start it, so reading backwards is shorter.
    reads_backwards: bool,
    /// The end that `Forward` finds is the furthest, so `Longest` has nothing to add.
    greedy_is_longest: bool,
}

impl Shared {
    #[inline]
    fn dfa(&self, role: Role) -> Result<&DFA> {
        let built = self.dfas[role as usize].get_or_init(|| self.build(role));
        built.as_ref().map_err(|error| anyhow!("{error}"))
    }

    #[cold]
    fn build(&self, role: Role) -> Result<DFA> {
        let nfa = limits::with_stack_for(self.height, || match role {
            Role::Forward | Role::Longest => Ok(self.nfa.clone()),
            Role::Backward => build_nfa(&lower::to_hir(&self.tree, self.rules), true),
            Role::Relaxed => {
                let tree = self.tree.without_looks(|look| !matches!(look, Look::Start | Look::End));
                build_nfa(&lower::to_hir(&tree, self.rules), false)
            }
        })?;
        let kind = match role {
            Role::Forward | Role::Relaxed => MatchKind::LeftmostFirst,
            Role::Backward | Role::Longest => MatchKind::All,
        };
        let config = DFA::config()
            .match_kind(kind)
            .cache_capacity(CACHE_BYTES + 2 * nfa.memory_usage())
            .skip_cache_capacity_check(true);
        Ok(DFA::builder().configure(config).build_from_nfa(nfa)?)
    }
}

fn build_nfa(hir: &Hir, reverse: bool) -> Result<NFA> {
    // The reverse NFA is a few times the forward one, which has passed the limit by then.
    let config = thompson::Config::new()
        .utf8(false)
        .reverse(reverse)
        .which_captures(WhichCaptures::None)
        .nfa_size_limit((!reverse).then_some(limits::MAX_COMPILED_BYTES));
    thompson::Compiler::new().configure(config).build_from_hir(hir).map_err(|_| limits::too_big())
}

/// 0 if a match has just one way to go, 1 if it chooses only how often one thing repeats, and
/// otherwise more.
fn choices(node: &Node) -> usize {
    match node {
        Node::Either(_) => 2,
        Node::Repeat(inner, count) => match choices(inner) {
            0 => usize::from(count.max != Some(count.min)),
            _ => 2,
        },
        _ => node.children().iter().map(choices).sum(),
    }
}

pub struct Automaton {
    shared: Arc<Shared>,
    caches: [Option<Cache>; ROLES],
    simulation: Simulation,
}

impl Automaton {
    pub fn new(tree: Node, rules: Rules) -> Result<Self> {
        let height = tree.height();
        let (nfa, always_ends) = limits::with_stack_for(height, || {
            let hir = lower::to_hir(&tree, rules);
            Ok((build_nfa(&hir, false)?, hir.properties().look_set_suffix().contains(Look::End)))
        })?;
        Ok(Self::sharing(Arc::new(Shared {
            has_unicode_words: rules.locale == Locale::Utf8 && nfa.look_set_any().contains_word(),
            reads_backwards: always_ends && !nfa.is_always_start_anchored(),
            greedy_is_longest: choices(&tree) <= 1,
            dfas: Default::default(),
            tree,
            height,
            rules,
            nfa,
        })))
    }

    fn sharing(shared: Arc<Shared>) -> Self {
        Self { shared, caches: Default::default(), simulation: Simulation::default() }
    }

    pub fn duplicate(&self) -> Self {
        Self::sharing(Arc::clone(&self.shared))
    }

    /// Where the DFA stops matching: at an end, or for `Backward` at a start.
    #[inline]
    fn run(&mut self, role: Role, input: &Input) -> Result<Option<usize>> {
        let dfa = self.shared.dfa(role)?;
        let cache = self.caches[role as usize].get_or_insert_with(|| dfa.create_cache());
        let found = match role {
            Role::Backward => dfa.try_search_rev(cache, input)?,
            _ => dfa.try_search_fwd(cache, input)?,
        };
        Ok(found.map(|half| half.offset()))
    }

    fn simulate(&mut self, input: Input) -> Result<Option<Range<usize>>> {
        if self.run(Role::Relaxed, &input.clone().earliest(true))?.is_none() {
            return Ok(None);
        }
        Ok(self.simulation.find(&self.shared.nfa, &input))
    }

    /// Whether a match starts at or after `from`.
    #[inline]
    pub fn matches_from(&mut self, text: &[u8], from: usize) -> Result<bool> {
        let input = Input::new(text).range(from..).earliest(true);
        Ok(if self.shared.has_unicode_words && !text.is_ascii() {
            self.simulate(input)?.is_some()
        } else if self.shared.reads_backwards {
            self.run(Role::Backward, &input.anchored(Anchored::Yes))?.is_some()
        } else {
            self.run(Role::Forward, &input)?.is_some()
        })
    }
}

impl Searcher for Automaton {
    fn is_match(&mut self, text: &[u8]) -> Result<bool> {
        self.matches_from(text, 0)
    }

    fn find(&mut self, text: Text, from: usize) -> Result<Option<Range<usize>>> {
        let input = Input::new(text.bytes).range(from..);
        if self.shared.has_unicode_words && !text.is_ascii {
            return self.simulate(input);
        }
        let Some(some_end) = self.run(Role::Forward, &input)? else { return Ok(None) };
        let anchored = input.anchored(Anchored::Yes);
        let start = self.run(Role::Backward, &anchored.clone().range(from..some_end))?;
        let Some(start) = start else { return Ok(None) };
        if self.shared.greedy_is_longest {
            return Ok(Some(start..some_end));
        }
        Ok(self.run(Role::Longest, &anchored.range(start..))?.map(|end| start..end))
    }

    fn fork(&self) -> Box<dyn Searcher> {
        Box::new(self.duplicate())
    }
}
