//! Compiles a tree, and finds its matches among those that start in a given range.

use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};
use regex_syntax::hir::Look;

use super::alphabet::{Alphabet, Distinctions};
use super::dfa::{Dfa, MAX_PREFIX, RunOutcome};
use super::expr::Expr;
use super::haystack::Haystack;
use super::lower::Lowering;
use super::nfa::Nfa;
use super::one_pass::OnePass;
use super::{groups, lanes};
use crate::locale::{Locale, Words, is_continuation};
use crate::matcher::Groups;
use crate::matcher::Method;
use crate::regex::limits;
use crate::regex::tree::Node;
use crate::simd::Width;

/// In cycles: starting a run and mispredicting its end, and one step, which waits for a load.
const RUN_COST: usize = 40;
const STEP_COST: usize = 6;
/// Where matches are dense, as words are, trying the next few starts is quicker than three DFA runs.
const ONE_PASS_TRIES: usize = 4;

/// With more alternatives than this, their common beginnings are shared even if their order counts.
const MAX_UNSHARED_BRANCHES: usize = if cfg!(test) { 2 } else { 16 };
/// Runs may read this many times the text, and some lines more, past the ends of their matches.
/// Beyond that they note their dead ends, which keeps the time linear.
const WASTE_FACTOR: usize = 4;
const FREE_WASTE: usize = if cfg!(test) { 0 } else { 4 << 10 };

/// What a syntax decides that the tree does not say.
#[derive(Clone, Copy)]
pub struct Semantics {
    /// Of the matches with the leftmost start, the first in the pattern's order wins, as in Perl.
    /// Otherwise the longest does.
    pub prefers_first: bool,
    /// Whose word characters the assertions go by.
    pub words: Words,
    /// Whether a match may hold line ends.
    pub spans_lines: bool,
}

/// What all threads share of a compiled pattern.
pub struct Automaton {
    pub expr: Expr,
    pub alphabet: Arc<Alphabet>,
    forward: Arc<Nfa>,
    /// As `forward`, but with the alternatives in their order of preference. Often it is the same.
    preferred: Arc<Nfa>,
    backward: Arc<Nfa>,
    /// `Some` if the pattern has a loop such as `.*`, for the DFAs to skip through.
    skip_width: Option<Width>,
    one_pass: Option<Arc<OnePass>>,
    prefers_first: bool,
    max_dfa_bytes: Option<u64>,
    /// The number of characters in every match, if that is one number.
    fixed_len: Option<usize>,
    /// The number of plain characters that every match begins with.
    prefix_len: usize,
}

impl Automaton {
    /// A tree with a stray byte is run over bytes, and so knows only ASCII words.
    pub fn new(tree: &Node, method: Method, semantics: Semantics) -> Result<Self> {
        let Method { rules, ends, captures, sizes, width, .. } = method;
        let has_words = tree.has_word_look();
        let wanted = Distinctions {
            words: has_words.then_some(semantics.words),
            crlf: tree.has_look(Look::EndCRLF),
            cr_ends_line: rules.cr_ends_line && tree.has_anchor(),
            needs_characters: has_words && tree.can_be_empty(),
            spans_lines: semantics.spans_lines,
        };
        let reading = if tree.has_stray_byte() { Locale::Bytes } else { rules.locale };
        limits::with_stack_for(tree.height(), || {
            let is_list =
                |node: &Node| matches!(node, Node::Either(it) if it.len() > MAX_UNSHARED_BRANCHES);
            let needs_both = semantics.prefers_first && tree.any(&is_list);
            let mut lowering = Lowering::new(rules, reading, captures);
            let expr = lowering.lower_whole(tree, needs_both || !semantics.prefers_first);
            let forward = Arc::new(Nfa::new(&expr, false)?);
            let preferred = match needs_both {
                true => Arc::new(Nfa::new(&lowering.lower_whole(tree, false), false)?),
                false => Arc::clone(&forward),
            };
            let size = 2 * size_of_val(&preferred.states[..]) as u64;
            let limit = sizes.compiled.unwrap_or(u64::MAX);
            ensure!(size <= limit, "compiled regex exceeds size limit of {limit}");
            let alphabet = Arc::new(Alphabet::new(&lowering.sets, reading, ends, wanted)?);
            let one_pass = width.and_then(|width| OnePass::new(&expr, &alphabet, width));
            let is_wide = |set: usize| {
                Dfa::is_wide(|byte| {
                    alphabet.sets[set].contains(alphabet.by_byte[usize::from(byte)])
                })
            };
            Ok(Self {
                skip_width: width.filter(|_| expr.has_loop_of(&is_wide)),
                one_pass: one_pass.map(Arc::new),
                max_dfa_bytes: sizes.dfa,
                fixed_len: tree.fixed_len(),
                prefix_len: if rules.ignore_case { 0 } else { tree.plain_beginning().0 },
                alphabet,
                forward,
                preferred,
                backward: Arc::new(Nfa::new(&expr, true)?),
                prefers_first: semantics.prefers_first,
                expr,
            })
        })
    }

    /// What the groups from number 1 on hold in `span`, if that is a match.
    pub fn groups(&self, haystack: &Haystack, span: Range<usize>) -> Groups {
        let mut found = vec![None; self.preferred.groups];
        // A group's end comes after its start.
        let save = |slot: usize, at| {
            let start = found[slot / 2].clone().filter(|_| slot % 2 == 1);
            found[slot / 2] = Some(start.map_or(at, |it: Range<usize>| it.start)..at);
        };
        if self.saves_in_one_pass(haystack, &span, save) {
            return found;
        }
        groups::find(&self.preferred, &self.alphabet, haystack, span).unwrap_or_default()
    }

    /// Where the only group starts in the match `span`. Quick if `is_one_pass`.
    #[inline]
    pub fn group_start(&self, haystack: &Haystack, span: Range<usize>) -> Option<usize> {
        let mut start = None;
        if self.saves_in_one_pass(haystack, &span, |_, at| start = start.or(Some(at))) {
            return start;
        }
        Some(self.groups(haystack, span).pop()??.start)
    }

    pub fn is_one_pass(&self) -> bool {
        self.one_pass.is_some()
    }

    #[inline]
    fn saves_in_one_pass(
        &self,
        haystack: &Haystack,
        span: &Range<usize>,
        save: impl FnMut(usize, usize),
    ) -> bool {
        let run = self
            .one_pass
            .as_ref()
            .and_then(|it| it.run(&self.alphabet, haystack, span.start, save));
        run.is_some_and(|run| run.found == Some(span.end))
    }
}

/// One thread's DFAs. `starts` are the positions at which a match may start, and are not empty.
pub struct Verifier {
    all_ways: Dfa,
    /// Stops at the end of some match that has the leftmost start.
    first_way: Dfa,
    /// Finds the match that the pattern prefers, if `first_way` has lost the order of its alternatives.
    preferred_way: Option<Dfa>,
    backward: Dfa,
    one_pass: Option<Arc<OnePass>>,
    prefers_first: bool,
    fixed_len: Option<usize>,
    /// An estimate of the cycles spent so far.
    pub work: usize,
    /// The bytes read past the last start, which a later run may read again.
    pub overrun: usize,
    /// The bytes read in this haystack past the ends of matches, and by runs that found none.
    waste: usize,
}

impl Verifier {
    pub fn new(automaton: &Automaton) -> Self {
        let Automaton { alphabet, forward, preferred, backward, prefers_first, .. } = automaton;
        let dfa = |nfa, prefers_first| {
            let (nfa, alphabet) = (Arc::clone(nfa), Arc::clone(alphabet));
            let mut dfa = Dfa::new(nfa, alphabet, prefers_first, automaton.max_dfa_bytes);
            dfa.prefix_len = automaton.prefix_len.min(MAX_PREFIX);
            dfa.skip_with(automaton.skip_width);
            dfa
        };
        Self {
            all_ways: dfa(forward, false),
            first_way: dfa(forward, true),
            preferred_way: (!Arc::ptr_eq(forward, preferred)).then(|| dfa(preferred, true)),
            waste: 0,
            backward: dfa(backward, false),
            one_pass: automaton.one_pass.clone(),
            prefers_first: *prefers_first,
            fixed_len: automaton.fixed_len,
            work: 0,
            overrun: 0,
        }
    }

    /// Announces a new haystack.
    #[inline]
    pub fn begin(&mut self) {
        self.overrun = 0;
        if std::mem::take(&mut self.waste) > FREE_WASTE {
            let dfas = [&mut self.all_ways, &mut self.first_way].into_iter();
            dfas.chain(&mut self.preferred_way).for_each(|dfa| dfa.dead_ends.clear());
        }
    }

    /// The end of a match in the first line that has one.
    #[inline]
    pub fn any_end(&mut self, haystack: &Haystack, starts: Range<usize>) -> Option<usize> {
        if starts.len() == 1
            && let Some(found) = self.in_one_pass(haystack, starts.start)
        {
            return found;
        }
        let run = self.all_ways.forward::<true>(haystack, starts.start, starts.end - 1);
        self.account(&starts, run)
    }

    /// The match that wins.
    #[inline]
    pub fn find(&mut self, haystack: &Haystack, mut starts: Range<usize>) -> Option<Range<usize>> {
        for _ in 0..if self.one_pass.is_some() { ONE_PASS_TRIES } else { 1 } {
            if let Some(end) = self.end_from(haystack, starts.start) {
                return Some(starts.start..end);
            } else if starts.len() == 1 {
                return None;
            }
            starts.start = self.character_start(haystack, starts.start + 1);
            if starts.is_empty() {
                return None;
            }
        }
        // The preferred match has the leftmost start, which reading back from its end finds.
        let run = winning_run(&mut self.first_way, haystack, starts.clone(), &mut self.waste);
        let end = self.account(&starts, run)?;
        let start = self.backward.backward(haystack, starts.start, end)?;
        self.work += RUN_COST + STEP_COST * (end - start);
        let is_preferred = self.prefers_first && self.preferred_way.is_none();
        Some(start..if is_preferred { end } else { self.end_from(haystack, start)? })
    }

    /// The match that is known to begin at `start`, if no DFA is needed to tell its end.
    #[inline]
    pub fn known_match(&self, haystack: &Haystack, start: usize) -> Option<Range<usize>> {
        let span = start..start + self.fixed_len?;
        haystack.bytes[span.clone()].is_ascii().then_some(span)
    }

    /// As `AcrossLines::first_unfinished`.
    pub fn first_unfinished(&mut self, haystack: &Haystack, from: usize) -> usize {
        self.backward.backward_from_inside(haystack, from.max(haystack.start))
    }

    /// As `AcrossLines::finishes_within`. A preferred match ends the other ways, as a lazy `.*?` needs.
    pub fn finishes_within(&mut self, haystack: &Haystack, from: usize) -> bool {
        let from = self.character_start(haystack, from.max(haystack.start));
        let dfa = self.preferred_way.as_mut().unwrap_or(&mut self.first_way);
        self.prefers_first
            && from < haystack.end
            && winning_run(dfa, haystack, from..haystack.end + 1, &mut self.waste).read_to
                < haystack.end
    }

    /// `at`, or the start of the next character if it lies inside one.
    #[inline(always)]
    pub fn character_start(&self, haystack: &Haystack, mut at: usize) -> usize {
        while haystack.bytes.get(at).is_some_and(|&byte| is_continuation(byte))
            && self.all_ways.alphabet.reading.splits_character(haystack.bytes, at)
        {
            at += 1;
        }
        at
    }

    /// As `lanes::matching_lines`.
    pub fn matching_lines(&mut self, haystack: &Haystack, add: impl FnMut(Range<usize>)) {
        lanes::matching_lines(&mut self.all_ways, haystack, add);
    }

    #[inline]
    fn end_from(&mut self, haystack: &Haystack, start: usize) -> Option<usize> {
        if let Some(found) = self.in_one_pass(haystack, start) {
            return found;
        }
        let dfa = match self.prefers_first {
            true => self.preferred_way.as_mut().unwrap_or(&mut self.first_way),
            false => &mut self.all_ways,
        };
        let run = winning_run(dfa, haystack, start..start + 1, &mut self.waste);
        self.account(&(start..start + 1), run)
    }

    /// As `end_from`, unless only a DFA can tell.
    #[inline(always)]
    fn in_one_pass(&mut self, haystack: &Haystack, start: usize) -> Option<Option<usize>> {
        let run =
            self.one_pass.as_ref()?.run(&self.all_ways.alphabet, haystack, start, |_, _| {})?;
        self.work += RUN_COST + (run.read_to - start);
        self.overrun += run.read_to.saturating_sub(start + 1);
        Some(run.found)
    }

    #[inline]
    fn account(&mut self, starts: &Range<usize>, run: RunOutcome) -> Option<usize> {
        self.work += RUN_COST + STEP_COST * (run.read_to - starts.start);
        self.overrun += run.read_to.saturating_sub(starts.end);
        run.found
    }
}

/// Runs `dfa` for the match that wins, and adds to `waste` what it reads in vain.
#[inline(always)]
fn winning_run(
    dfa: &mut Dfa,
    haystack: &Haystack,
    starts: Range<usize>,
    waste: &mut usize,
) -> RunOutcome {
    let run = match *waste > FREE_WASTE + WASTE_FACTOR * (starts.start - haystack.start) {
        true => dfa.forward_by_checkpoints(haystack, starts.start, starts.end - 1),
        false => dfa.forward::<false>(haystack, starts.start, starts.end - 1),
    };
    *waste = waste.saturating_add(run.read_to.saturating_sub(run.found.unwrap_or(starts.end)));
    run
}
