//! The least and the greatest time of a stretch of a log, by which the index skips it.

use jiff::civil::Date;

use super::resolve::{StampResolver, TimeRange};
use super::stamp::{
    DAY, HOUR, MINUTE, Nanos, SECOND, Stamp, StampExtent, StampZone, from_civil, is_in_calendar,
    to_civil, to_timestamp,
};

/// The bounds of some stamps as they are written, so that they hold under any zone and any
/// modification time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TimeBounds {
    /// The least and the greatest of each kind of stamp, indexed by the constants below.
    kinds: [Option<(Nanos, Nanos)>; 4],
    /// Whether some stamp is of none of those kinds, so that the text must be read to judge it.
    has_others: bool,
}

const INSTANTS: usize = 0;
const WITHOUT_ZONE: usize = 1;
const WITHOUT_YEAR: usize = 2;
const WITHOUT_DATE: usize = 3;

impl TimeBounds {
    #[inline]
    pub fn add(&mut self, stamp: Stamp) {
        let wall = stamp.wall;
        match (stamp.extent, stamp.zone) {
            (StampExtent::Complete, StampZone::Offset(minutes)) => {
                let instant = wall - Nanos::from(minutes) * MINUTE;
                self.widen(INSTANTS, (instant, instant));
            }
            // The name may mean any offset.
            (StampExtent::Complete, StampZone::SharedName(_)) => {
                self.widen(INSTANTS, (wall - 15 * HOUR, wall + 13 * HOUR));
            }
            (StampExtent::Complete, StampZone::Unstated) => self.widen(WITHOUT_ZONE, (wall, wall)),
            (StampExtent::NoYear, StampZone::Unstated) => self.widen(WITHOUT_YEAR, (wall, wall)),
            (StampExtent::NoDate, StampZone::Unstated) => self.widen(WITHOUT_DATE, (wall, wall)),
            _ => self.has_others = true,
        }
    }

    pub fn merge(&mut self, other: &Self) {
        for (kind, bounds) in other.kinds.iter().enumerate() {
            bounds.inspect(|&bounds| self.widen(kind, bounds));
        }
        self.has_others |= other.has_others;
    }

    #[inline]
    fn widen(&mut self, kind: usize, (least, greatest): (Nanos, Nanos)) {
        let known = self.kinds[kind].get_or_insert((least, greatest));
        *known = (known.0.min(least), known.1.max(greatest));
    }

    /// False only if `resolver` gives every stamp that was added a time outside `range`.
    pub fn may_overlap(&self, range: &TimeRange, resolver: &StampResolver) -> bool {
        let overlaps = |(least, greatest)| least < range.until && greatest >= range.since;
        let overlaps_in_zone = |(least, greatest): (Nanos, Nanos)| {
            // Near a change of the clocks, either offset may apply.
            let offsets = |wall: Nanos| {
                let offset = |it| resolver.zone.to_offset(to_timestamp(it)).seconds();
                let (before, after) = (offset(wall - 2 * DAY), offset(wall + 2 * DAY));
                [before.min(after), before.max(after)].map(|seconds| Nanos::from(seconds) * SECOND)
            };
            overlaps((least - offsets(least)[1], greatest - offsets(greatest)[0]))
        };
        let in_some_year = |(least, greatest)| {
            let mut years = resolver.possible_years();
            years.any(|it| overlaps_in_zone((in_year(least, it, -DAY), in_year(greatest, it, 0))))
        };
        let on_some_day = |(least, greatest): (Nanos, Nanos)| {
            resolver.possible_midnights().any(|it| overlaps_in_zone((it + least, it + greatest)))
        };
        self.has_others
            || self.kinds[INSTANTS].is_some_and(overlaps)
            || self.kinds[WITHOUT_ZONE].is_some_and(overlaps_in_zone)
            || self.kinds[WITHOUT_YEAR].is_some_and(in_some_year)
            || self.kinds[WITHOUT_DATE].is_some_and(on_some_day)
    }

    /// Appends one byte, and 16 more for each kind of stamp.
    pub fn encode(&self, out: &mut Vec<u8>) {
        let present = (0..4).map(|kind| u8::from(self.kinds[kind].is_some()) << kind);
        out.push(present.sum::<u8>() | u8::from(self.has_others) << 4);
        for (least, greatest) in self.kinds.iter().flatten() {
            out.extend([least.to_le_bytes(), greatest.to_le_bytes()].as_flattened());
        }
    }

    /// Takes what `encode` wrote off the front of `bytes`. Returns `None` if it is damaged.
    pub fn decode(bytes: &mut &[u8]) -> Option<Self> {
        let present = *bytes.split_off_first().filter(|&&present| present < 32)?;
        let mut bounds = Self { has_others: present & 16 != 0, ..Self::default() };
        for kind in (0..4).filter(|kind| present >> kind & 1 != 0) {
            let mut next = || {
                let wall = Nanos::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?);
                let is_sound = if kind == WITHOUT_DATE {
                    (0..2 * DAY).contains(&wall)
                } else {
                    is_in_calendar(wall)
                };
                is_sound.then_some(wall)
            };
            bounds.kinds[kind] = Some((next()?, next()?));
        }
        Some(bounds)
    }
}

/// Moves `wall` to `year`. If that has no 29 February, it lands `leap_shift` from 1 March.
fn in_year(wall: Nanos, year: i16, leap_shift: Nanos) -> Nanos {
    match to_civil(wall).with().year(year).build() {
        Ok(civil) => from_civil(civil),
        Err(_) => from_civil(Date::constant(year, 3, 1).into()) + leap_shift,
    }
}
