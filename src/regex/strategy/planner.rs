//! Chooses a strategy by trying each on the text at hand, and chooses again when the text changes.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::bits::{BitStreams, Program};
use super::dfa::{self, WholeTextDfa};
use super::interface::{Search, Strategy};
use super::places::{self, FirstPlaces};
use super::sample::Sample;
use super::strings::{RequiredStrings, StringChoice};
use crate::frame::LineEnds;
use crate::matcher::Hits;
use crate::matcher::Requirement;
use crate::matcher::{Method, StrategyName};
use crate::regex::automaton::{Automaton, Haystack, Verifier};
use crate::simd::{TrialSchedule, Width};

/// The DFA reads a shorter text sooner than anything else gets going.
const SHORT_TEXT: usize = 192;
/// Trying the strategies takes as long as searching a megabyte or two, so for the first
/// text a guess must do.
const TRIALS: TrialSchedule = TrialSchedule::new(256 << 10, 64 << 20);
/// After each stretch of this length, a trial is due if the work was far more than expected.
const CHECK_INTERVAL: usize = 2 << 20;
const MIN_SAMPLE: usize = 4 << 10;
const MAX_SAMPLE: usize = 16 << 10;
/// Without a sample, strings are guessed to be best below this many cycles for a byte.
const GOOD_GUESS: f64 = 0.5;

/// More strings than this are chosen from one sample only, as choosing takes milliseconds.
const MAX_RECHOSEN: usize = 256;
/// Below this many cycles for a byte, no other strategy is worth a trial.
const LEAST_COST: f64 = 0.2;

/// The plans that any thread has followed, for `--stats`.
#[derive(Clone, Default)]
pub struct Plans(Arc<Mutex<BTreeSet<String>>>);

impl Plans {
    pub fn list(&self) -> Vec<String> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    pub fn note(&self, plan: String) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(plan);
    }
}

/// What all threads share. The parts are made when a text first needs them.
struct SharedPattern {
    automaton: Automaton,
    requirement: Requirement,
    places: OnceLock<Option<Vec<Vec<u8>>>>,
    program: OnceLock<Option<Arc<Program>>>,
    ignore_case: bool,
    ends: LineEnds,
    width: Option<Width>,
    forced: Option<StrategyName>,
    plans: Plans,
}

pub struct Planner {
    shared: Arc<SharedPattern>,
    verifier: Verifier,
    strings: Option<RequiredStrings>,
    places: Option<FirstPlaces>,
    bits: Option<BitStreams>,
    whole_text: WholeTextDfa,
    chosen: Option<StrategyName>,
    has_tried: bool,
    /// The strategy for the current haystack.
    current: StrategyName,
    trials: TrialSchedule,
    /// The total of bytes searched when the work was last checked.
    checked_at: usize,
    /// The least that `tolerated_cost` may be after the next trial.
    doubted_cost: f64,
    /// The cycles for a byte above which the choice is in doubt.
    tolerated_cost: f64,
}

impl Planner {
    pub fn new(
        automaton: Automaton,
        requirement: Requirement,
        method: Method,
        plans: &Plans,
    ) -> Self {
        let Method { ends, width, strategy: forced, .. } = method;
        let (ignore_case, program, plans) =
            (method.rules.ignore_case, OnceLock::new(), plans.clone());
        Self::sharing(Arc::new(SharedPattern {
            automaton,
            requirement,
            places: OnceLock::new(),
            program,
            ignore_case,
            ends,
            width,
            forced,
            plans,
        }))
    }

    pub fn automaton(&self) -> &Automaton {
        &self.shared.automaton
    }

    pub fn requirement(&self) -> &Requirement {
        &self.shared.requirement
    }

    pub fn fork(&self) -> Self {
        Self::sharing(Arc::clone(&self.shared))
    }

    fn sharing(shared: Arc<SharedPattern>) -> Self {
        Self {
            verifier: Verifier::new(&shared.automaton),
            shared,
            strings: None,
            places: None,
            bits: None,
            whole_text: WholeTextDfa::default(),
            chosen: None,
            has_tried: false,
            current: StrategyName::Dfa,
            checked_at: 0,
            trials: TRIALS,
            doubted_cost: 0.0,
            tolerated_cost: f64::INFINITY,
        }
    }

    /// Settles the strategy for `haystack`. `wants_matches` says that lines are not enough.
    pub fn plan(&mut self, haystack: &Haystack, wants_matches: bool) {
        if haystack.len() < SHORT_TEXT && self.shared.forced.is_none() {
            return self.current = StrategyName::Dfa;
        }
        let unchecked = self.trials.searched() - self.checked_at;
        if unchecked >= CHECK_INTERVAL {
            let cost = self.take_work() / unchecked as f64;
            self.checked_at = self.trials.searched();
            if cost > self.tolerated_cost {
                // The sample may mislead again, and then the choice must not be doubted for ever.
                (self.doubted_cost, self.tolerated_cost) = (1.5 * cost, 1.5 * cost);
                self.trials.make_due();
            }
        }
        self.trials.count(haystack.len());
        let is_due = self.trials.is_due() && haystack.len() >= MIN_SAMPLE;
        self.current = match self.chosen {
            _ if is_due && self.shared.forced.is_none() => self.try_each(haystack, wants_matches),
            Some(chosen) => return self.current = chosen,
            None => self.guess(),
        };
        self.chosen = Some(self.current);
        let plan = self.search().strategy.describe();
        self.shared.plans.note(plan);
    }

    /// The strategy that `plan` has settled.
    #[inline]
    pub fn search(&mut self) -> Search<'_> {
        let strategy: &mut dyn Strategy =
            match (self.current, &mut self.strings, &mut self.places, &mut self.bits) {
                (StrategyName::Strings, Some(strings), ..) => strings,
                (StrategyName::Places, _, Some(places), _) => places,
                (StrategyName::Bits, .., Some(bits)) => bits,
                _ => &mut self.whole_text,
            };
        Search { strategy, verifier: &mut self.verifier }
    }

    fn guess(&mut self) -> StrategyName {
        let (sample, forced) = (Sample::default(), self.shared.forced);
        let choice = StringChoice::new(&self.shared.requirement, &sample);
        let is_good = choice.as_ref().is_some_and(|choice| choice.cost < GOOD_GUESS);
        let order = match forced {
            Some(forced) => [forced; 2],
            None if is_good => [StrategyName::Strings, StrategyName::Bits],
            None => [StrategyName::Bits, StrategyName::Strings],
        };
        let applies = |name: &_| match name {
            StrategyName::Strings => self.prepare_strings(choice.clone(), &sample),
            StrategyName::Places => self.prepare_places(),
            StrategyName::Bits => self.prepare_bits(),
            StrategyName::Dfa => true,
        };
        order.into_iter().find(applies).unwrap_or(StrategyName::Dfa)
    }

    #[cold]
    fn try_each(&mut self, haystack: &Haystack, wants_matches: bool) -> StrategyName {
        // Should this cut a line short, that is no matter: what a trial finds is dropped.
        let mut end = haystack.end.min(haystack.start + MAX_SAMPLE);
        end = self.verifier.character_start(haystack, end);
        let lines = Haystack { end, bytes: &haystack.bytes[..end], ..*haystack };
        let step_cost = if wants_matches { 3 * dfa::BYTE_COST } else { dfa::BYTE_COST };
        let mut best = (step_cost as f64, StrategyName::Dfa);
        let try_one = |planner: &mut Self, name, best: (f64, StrategyName)| {
            let cost = planner.cost_of(name, &lines, wants_matches);
            if cost < best.0 { (cost, name) } else { best }
        };
        let are_many = self.strings.as_ref().is_some_and(|it| it.choice.len() > MAX_RECHOSEN);
        let is_settled = are_many && self.has_tried;
        if !is_settled && !matches!(self.shared.requirement, Requirement::Nothing) {
            let sample = Sample::new(&lines.bytes[lines.start..], self.shared.ignore_case);
            self.prepare_strings(StringChoice::new(&self.shared.requirement, &sample), &sample);
        }
        self.has_tried = true;
        if self.strings.is_some() {
            best = try_one(self, StrategyName::Strings, best);
        }
        if best.0 > LEAST_COST && self.prepare_places() {
            self.places
                .iter_mut()
                .for_each(|it| it.tune(&haystack.bytes[haystack.start..haystack.end]));
            best = try_one(self, StrategyName::Places, best);
        }
        if best.0 > LEAST_COST && self.prepare_bits() {
            best = try_one(self, StrategyName::Bits, best);
        }
        self.tolerated_cost = (2.0 * best.0 + 0.1).max(std::mem::take(&mut self.doubted_cost));
        self.trials.note_trial();
        self.checked_at = self.trials.searched().saturating_sub(haystack.len());
        best.1
    }

    /// The cycles for a byte of `lines`.
    fn cost_of(&mut self, name: StrategyName, lines: &Haystack, wants_matches: bool) -> f64 {
        self.current = name;
        self.take_work();
        let mut search = self.search();
        if wants_matches {
            search.begin();
            let mut from = lines.start;
            while let Some(span) = search.find(lines, from) {
                from = span.end.max(span.start + 1);
            }
        } else {
            search.scan(lines, &mut Hits::default(), |at| lines.line_end(at));
        }
        self.take_work() / lines.len() as f64
    }

    fn take_work(&mut self) -> f64 {
        let strings = self.strings.as_mut().map_or(0, Strategy::take_work);
        let bits = self.bits.as_mut().map_or(0, Strategy::take_work);
        let places = self.places.as_mut().map_or(0, Strategy::take_work);
        (strings
            + places
            + bits
            + self.whole_text.take_work()
            + std::mem::take(&mut self.verifier.work)) as f64
    }

    /// Returns whether there are strings to search for.
    fn prepare_strings(&mut self, choice: Option<StringChoice>, sample: &Sample) -> bool {
        let SharedPattern { ignore_case, ends, width, .. } = *self.shared;
        let is_better = |new: &StringChoice| {
            self.strings.as_ref().is_none_or(|old| new.improves_on(&old.choice, sample))
        };
        if let Some(choice) = choice.filter(is_better) {
            self.strings = Some(RequiredStrings::new(choice, ignore_case, ends, width));
        }
        self.strings.is_some()
    }

    /// Returns whether the pattern starts with places to test.
    fn prepare_places(&mut self) -> bool {
        if let (None, Some(width)) = (&self.places, self.shared.width) {
            let places = self.shared.places.get_or_init(|| places::of(&self.shared.automaton));
            self.places = places.as_ref().map(|places| FirstPlaces::new(places, width));
        }
        self.places.is_some()
    }

    /// Returns whether the pattern fits bit streams.
    fn prepare_bits(&mut self) -> bool {
        if let (None, Some(width)) = (&self.bits, self.shared.width) {
            let program = self
                .shared
                .program
                .get_or_init(|| Program::new(&self.shared.automaton).map(Arc::new));
            self.bits = program.clone().map(|program| BitStreams::new(program, width));
        }
        self.bits.is_some()
    }
}
