//! IP addresses: where they are in a text, and whether one lies in a set of blocks.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::ops::Range;

use anyhow::{Result, bail};

use super::line::Line;
use super::number::{count_and_unit, small_integer};

const MAX_V6_LEN: usize = 45;

/// The IPv4 address that `text` starts with, and its length.
#[inline]
fn leading_v4(text: &[u8]) -> Option<(u32, usize)> {
    let (mut address, mut rest) = (0, text);
    for nth in 0..4 {
        let digits = if nth > 0 { rest.strip_prefix(b".")? } else { rest };
        let (octet, after) = count_and_unit(digits).filter(|&(octet, _)| octet < 256)?;
        let is_padded = digits[0] == b'0' && digits.len() - after.len() > 1;
        (address, rest) = (address << 8 | octet as u32, Some(after).filter(|_| !is_padded)?);
    }
    Some((address, text.len() - rest.len()))
}

fn v6(text: &[u8]) -> Option<Ipv6Addr> {
    // A mapped file can change while it is read, which a `str` must not.
    let mut copy = [0; MAX_V6_LEN];
    let copy = copy.get_mut(..text.len())?;
    copy.copy_from_slice(text);
    str::from_utf8(copy).ok()?.parse().ok()
}

fn exactly(text: &[u8]) -> Option<IpAddr> {
    match leading_v4(text) {
        Some((address, len)) => (len == text.len()).then_some(Ipv4Addr::from(address).into()),
        None => v6(text).map(IpAddr::V6),
    }
}

/// The address that `value` is, which may have a port or a zone after it.
#[inline]
pub fn parse(value: &[u8]) -> Option<IpAddr> {
    if let Some((address, len)) = leading_v4(value) {
        let is_whole = matches!(value[len..], [] | [b':' | b'#', b'0'..=b'9', ..]);
        return is_whole.then_some(Ipv4Addr::from(address).into());
    }
    let value = value.strip_prefix(b"[").unwrap_or(value);
    exactly(value.split(|byte| matches!(byte, b']' | b'%')).next()?)
}

/// Calls `visit` with each address in `line`, in linear time. One that is part of a longer word or
/// number, such as a version with five parts, is none.
pub fn for_each_in(line: &Line, mut visit: impl FnMut(Range<usize>)) {
    let mut at = line.start;
    loop {
        let mark = line.find(at, *b".:");
        if mark == line.end {
            return;
        }
        let found = match line.bytes[mark] {
            b'.' => v4_around(line, at, mark),
            _ => v6_around(line, at, mark),
        };
        at = found.as_ref().map_or(mark + 1, |span| span.end);
        if let Some(span) = found {
            visit(span);
        }
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The address whose first point is at `point`. It starts at `floor` or later.
fn v4_around(line: &Line, floor: usize, point: usize) -> Option<Range<usize>> {
    let digits = line.bytes[floor..point].iter().rev().take_while(|it| it.is_ascii_digit());
    let start = point - digits.count();
    let end = start + leading_v4(line.from(start))?.1;
    let goes_back = match line.bytes[line.start..start] {
        [.., b'0'..=b'9', b'.'] => true,
        // A line end or a tab in a JSON string.
        [.., b'\\', b'n' | b'r' | b't'] => false,
        [.., byte] => byte.is_ascii_alphanumeric(),
        [] => false,
    };
    let goes_on = match *line.from(end) {
        [b'.', next, ..] => next.is_ascii_digit(),
        [byte, ..] => byte.is_ascii_alphanumeric(),
        [] => false,
    };
    (!goes_back && !goes_on).then_some(start..end)
}

/// The address whose first colon is at `colon`.
fn v6_around(line: &Line, floor: usize, colon: usize) -> Option<Range<usize>> {
    let digits = line.bytes[floor..colon].iter().rev().take_while(|it| it.is_ascii_hexdigit());
    let start = colon - digits.count();
    let before = &line.bytes[line.start..start];
    // After a label such as `addr:` an address may start, but not after a group of a longer one.
    let label = before
        .strip_suffix(b":")
        .map(|it| it.iter().rev().take(5).take_while(|&&it| is_in_word(it)));
    let continues =
        label.is_some_and(|mut it| it.clone().count() < 5 && it.all(u8::is_ascii_hexdigit));
    if continues || before.last().is_some_and(|&byte| is_in_word(byte)) {
        return None;
    }
    let rest = line.from(start);
    let is_in_address = |byte: &&u8| byte.is_ascii_hexdigit() || matches!(byte, b':' | b'.');
    let mut text = &rest[..rest.iter().take(MAX_V6_LEN + 1).take_while(is_in_address).count()];
    if rest.get(text.len()).is_some_and(|&byte| is_in_word(byte)) {
        return None;
    }
    // The punctuation of a sentence may follow.
    while text.ends_with(b".") || text.ends_with(b":") && !text.ends_with(b"::") {
        text = &text[..text.len() - 1];
    }
    let may_be = text.windows(2).any(|pair| pair == b"::") || text.len() >= "0:0:0:0:0:0:0:0".len();
    // Without a digit it is likelier a name such as `Add::face`.
    (may_be && text.iter().any(u8::is_ascii_digit) && v6(text).is_some())
        .then(|| start..start + text.len())
}

/// The first and last address of a block. IPv4 has the place that IPv6 maps it to.
pub type Block = (u128, u128);

fn number_of(address: IpAddr) -> u128 {
    match address {
        IpAddr::V4(address) => address.to_ipv6_mapped().into(),
        IpAddr::V6(address) => address.into(),
    }
}

/// The block that `text` names, such as `10.0.0.0/8` or one address, or `None` if it is other text.
pub fn block(text: &[u8]) -> Result<Option<Block>> {
    let mut parts = text.splitn(2, |&byte| byte == b'/');
    let Some(address) = parts.next().and_then(exactly) else { return Ok(None) };
    let bits = if address.is_ipv4() { 32 } else { 128 };
    let free_bits = match parts.next().map(small_integer) {
        None => 0,
        Some(None) => return Ok(None),
        Some(Some(fixed)) if fixed <= bits => (bits - fixed) as u32,
        Some(Some(_)) => bail!("the block {} has more than {bits} bits", text.escape_ascii()),
    };
    let free = u128::MAX.checked_shr(128 - free_bits).unwrap_or(0);
    Ok(Some((number_of(address) & !free, number_of(address) | free)))
}

/// A set of addresses. Making it takes O(n log n) for n blocks. A look-up takes O(log n), and about
/// constant time for IPv4.
#[derive(Default)]
pub struct Blocks {
    /// Sorted, and without overlaps.
    all: Vec<Block>,
    /// What `all` has of IPv4.
    v4: Vec<(u32, u32)>,
    /// For each value of an address's first `index_bits`, the first of `v4` that does not end before it.
    index: Vec<u32>,
    index_bits: u32,
}

impl Blocks {
    pub fn new(mut all: Vec<Block>) -> Self {
        all.sort_unstable();
        all.dedup_by(|next, kept| {
            let overlaps = next.0 <= kept.1;
            kept.1 = if overlaps { kept.1.max(next.1) } else { kept.1 };
            overlaps
        });
        let [low, high] =
            [Ipv4Addr::UNSPECIFIED, Ipv4Addr::BROADCAST].map(|it| number_of(it.into()));
        let v4 = all.iter().filter(|block| block.0 <= high && low <= block.1);
        let v4 =
            Vec::from_iter(v4.map(|block| (block.0.max(low) as u32, block.1.min(high) as u32)));
        let index_bits = (v4.len() + 1).ilog2().clamp(8, 20);
        let mut passed = 0;
        let index = Vec::from_iter((0..=1_u64 << index_bits).map(|prefix| {
            let first = prefix << (32 - index_bits);
            passed += v4[passed..].iter().take_while(|block| u64::from(block.1) < first).count();
            passed as u32
        }));
        Self { all, v4, index, index_bits }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    #[inline]
    pub fn contains(&self, address: IpAddr) -> bool {
        fn holds<T: Ord + Copy>(blocks: &[(T, T)], address: T) -> bool {
            let place = blocks.partition_point(|block| block.1 < address);
            blocks.get(place).is_some_and(|block| block.0 <= address)
        }
        let IpAddr::V4(address) = address else { return holds(&self.all, number_of(address)) };
        let prefix = (address.to_bits() >> (32 - self.index_bits)) as usize;
        let (first, last) = (self.index[prefix] as usize, self.index[prefix + 1] as usize);
        holds(&self.v4[first..self.v4.len().min(last + 1)], address.to_bits())
    }

    /// Texts of which each way to write an address of the set holds one, in some case. `None` if
    /// there are no useful ones.
    pub fn common_texts(&self) -> Option<Vec<Vec<u8>>> {
        let has_only_v4 =
            self.all.iter().all(|&(first, last)| first >> 32 == 0xFFFF && last >> 32 == 0xFFFF);
        let texts = self.v4.iter().map(|&(first, last)| {
            let same = ((first ^ last).leading_zeros() / 8) as usize;
            let octets = first.to_be_bytes().map(|octet| octet.to_string());
            (same > 0)
                .then(|| (octets[..same].join(".") + if same < 4 { "." } else { "" }).into_bytes())
        });
        // An IPv4 address may be written as one of IPv6, in hexadecimal.
        texts.chain([Some(b":ffff:".to_vec())]).collect::<Option<_>>().filter(|_| has_only_v4)
    }
}
