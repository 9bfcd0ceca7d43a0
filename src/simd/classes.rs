//! Tests every byte of a text for membership in a set, a bit for each byte.

use super::Width;
use super::vector::{Kernel, Vector, WORD};

/// A set of bytes, in the cheapest form that a vector can test.
#[derive(Clone, Debug)]
pub struct ByteClass {
    form: ClassForm,
    /// All ones if `form` describes the bytes that are not members.
    inversion: u64,
}

#[derive(Clone, Debug)]
enum ClassForm {
    Range(ByteRange),
    TwoRanges([ByteRange; 2]),
    Nibbles(Nibbles),
    TwoNibbles([Nibbles; 2]),
}

#[derive(Clone, Copy, Debug)]
struct ByteRange {
    first: u8,
    span: u8,
}

/// Hyperscan's Shufti. Bytes form a square by their two nibbles. Each of up to eight different rows
/// has a bit, which is clear in `by_high` for that row and in `by_low` for the row's members.
#[derive(Clone, Copy, Debug)]
struct Nibbles {
    by_low: [u8; 16],
    by_high: [u8; 16],
}

impl ByteClass {
    /// `is_member` gives `None` for a byte that never occurs.
    pub fn new(is_member: impl Fn(u8) -> Option<bool>) -> Self {
        let membership: [_; 256] = std::array::from_fn(|byte| is_member(byte as u8));
        let plain = (ranges(&membership, true), 0);
        let inverted = (ranges(&membership, false), u64::MAX);
        let fewest = [plain, inverted].into_iter().filter(|(ranges, _)| !ranges.is_empty());
        match fewest.min_by_key(|(ranges, _)| ranges.len()) {
            Some((ranges, inversion)) if ranges.len() == 1 => {
                Self { form: ClassForm::Range(ranges[0]), inversion }
            }
            Some((ranges, inversion)) if ranges.len() == 2 => {
                Self { form: ClassForm::TwoRanges([ranges[0], ranges[1]]), inversion }
            }
            _ => Self { form: nibbles(&membership), inversion: 0 },
        }
    }

    /// The cycles that testing `WORD` bytes takes.
    pub fn cost(&self, width: Width) -> usize {
        let look_up = if width.has_shuffle() { 5 } else { 40 };
        let with_32_lanes = match self.form {
            ClassForm::Range(_) => 3,
            ClassForm::TwoRanges(_) => 4,
            ClassForm::Nibbles(_) => look_up,
            ClassForm::TwoNibbles(_) => 2 * look_up,
        };
        with_32_lanes * 32 / width.lanes().min(32)
    }
}

/// The fewest ranges that cover the bytes whose membership is `wanted`.
fn ranges(membership: &[Option<bool>; 256], wanted: bool) -> Vec<ByteRange> {
    let (mut ranges, mut is_open) = (Vec::<ByteRange>::new(), false);
    for (byte, member) in (0..=u8::MAX).zip(membership) {
        let Some(member) = *member else { continue };
        match ranges.last_mut() {
            _ if member != wanted => {}
            Some(last) if is_open => last.span = byte - last.first,
            _ => ranges.push(ByteRange { first: byte, span: 0 }),
        }
        is_open = member == wanted;
    }
    ranges
}

fn nibbles(membership: &[Option<bool>; 256]) -> ClassForm {
    let mut tables = [Nibbles { by_low: [!0; 16], by_high: [!0; 16] }; 2];
    let mut rows = Vec::new();
    for (high, row) in membership.chunks(16).enumerate() {
        let row: Vec<usize> = (0..16).filter(|&low| row[low] == Some(true)).collect();
        if row.is_empty() {
            continue;
        }
        let index = rows.iter().position(|known| *known == row).unwrap_or(rows.len());
        let (table, bit) = (&mut tables[index / 8], 1 << (index % 8));
        table.by_high[high] &= !bit;
        row.iter().for_each(|&low| table.by_low[low] &= !bit);
        rows.extend((index == rows.len()).then_some(row));
    }
    if rows.len() <= 8 { ClassForm::Nibbles(tables[0]) } else { ClassForm::TwoNibbles(tables) }
}

trait MembershipTest: Copy {
    /// A bit for each lane whose byte is a member.
    ///
    /// # Safety
    ///
    /// The CPU must have `V`'s features.
    unsafe fn members<V: Vector>(&self, bytes: V) -> u64;
}

impl MembershipTest for ByteRange {
    #[inline(always)]
    unsafe fn members<V: Vector>(&self, bytes: V) -> u64 {
        // SAFETY: the caller vouches for the CPU.
        unsafe { bytes.beyond_range(self.first, self.span).zero_lanes() }
    }
}

impl MembershipTest for Nibbles {
    #[inline(always)]
    unsafe fn members<V: Vector>(&self, bytes: V) -> u64 {
        // SAFETY: the caller vouches for the CPU.
        unsafe {
            bytes.look_up_nibbles(&self.by_low, &self.by_high).xor(V::splat(!0)).other_lanes()
        }
    }
}

impl<T: MembershipTest> MembershipTest for [T; 2] {
    #[inline(always)]
    unsafe fn members<V: Vector>(&self, bytes: V) -> u64 {
        // SAFETY: the caller vouches for the CPU.
        unsafe { self[0].members(bytes) | self[1].members(bytes) }
    }
}

impl Width {
    /// Sets a bit of `members` for each byte of `text` that is in `class`, and returns whether any
    /// is. Meanwhile it has a byte of `upcoming` brought into the cache for every `SHARE` of `text`.
    pub fn classify<const SHARE: usize>(
        self,
        class: &ByteClass,
        text: &[[u8; WORD]],
        members: &mut [u64],
        upcoming: &[u8],
    ) -> bool {
        let inversion = class.inversion;
        match class.form {
            ClassForm::Range(test) => {
                self.run(Classify::<_, SHARE> { test, inversion, text, members, upcoming })
            }
            ClassForm::TwoRanges(test) => {
                self.run(Classify::<_, SHARE> { test, inversion, text, members, upcoming })
            }
            ClassForm::Nibbles(test) => {
                self.run(Classify::<_, SHARE> { test, inversion, text, members, upcoming })
            }
            ClassForm::TwoNibbles(test) => {
                self.run(Classify::<_, SHARE> { test, inversion, text, members, upcoming })
            }
        }
    }
}

#[cfg(any(test, feature = "search"))]
impl Width {
    /// How many of the first `most` bytes of `text` are in `class` before one is not.
    #[inline]
    pub fn leading_members(self, class: &ByteClass, text: &[u8], most: usize) -> usize {
        self.run(LeadingMembers { class, text, most })
    }
}

#[cfg(any(test, feature = "search"))]
struct LeadingMembers<'a> {
    class: &'a ByteClass,
    text: &'a [u8],
    most: usize,
}

#[cfg(any(test, feature = "search"))]
impl Kernel for LeadingMembers<'_> {
    type Output = usize;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> usize {
        let (Self { class, text, most }, mut len) = (self, 0);
        while len < most {
            let rest = &text[len..];
            // SAFETY: the caller vouches for the CPU, and either source has `LANES` bytes.
            let members = unsafe {
                let bytes = if rest.len() >= V::LANES {
                    V::load(rest.as_ptr())
                } else {
                    V::load(padded(rest).as_ptr())
                };
                match &class.form {
                    ClassForm::Range(test) => test.members(bytes),
                    ClassForm::TwoRanges(test) => test.members(bytes),
                    ClassForm::Nibbles(test) => test.members(bytes),
                    ClassForm::TwoNibbles(test) => test.members(bytes),
                }
            };
            let leading = (members ^ class.inversion).trailing_ones() as usize;
            if leading < V::LANES {
                return most.min(len + leading);
            }
            len += V::LANES;
        }
        most
    }
}

#[cfg(any(test, feature = "search"))]
#[cold]
fn padded(bytes: &[u8]) -> [u8; WORD] {
    std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0))
}

struct Classify<'a, T, const SHARE: usize> {
    test: T,
    inversion: u64,
    text: &'a [[u8; WORD]],
    members: &'a mut [u64],
    upcoming: &'a [u8],
}

impl<T: MembershipTest, const SHARE: usize> Kernel for Classify<'_, T, SHARE> {
    type Output = bool;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> bool {
        let mut any = 0;
        for (index, (bytes, slot)) in self.text.iter().zip(self.members).enumerate() {
            V::prefetch(self.upcoming.as_ptr().wrapping_add(index * WORD / SHARE));
            let mut word = self.inversion;
            for lane in (0..WORD).step_by(V::LANES) {
                // SAFETY: the caller vouches for the CPU, and `LANES` divides the word.
                word ^= unsafe { self.test.members(V::load(bytes.as_ptr().add(lane))) } << lane;
            }
            *slot = word;
            any |= word;
        }
        any != 0
    }
}
