//! The few operations that the kernels need from a vector of bytes, and a portable vector.

/// Kernels answer for this many positions at a time, one bit each.
pub const WORD: usize = 64;

/// `LANES` bytes worked on at once.
///
/// # Safety
///
/// Every method needs the CPU features of the implementing type.
pub trait Vector: Copy {
    /// A divisor of `WORD`.
    const LANES: usize;

    unsafe fn splat(byte: u8) -> Self;
    /// `from` must also point to `LANES` readable bytes.
    unsafe fn load(from: *const u8) -> Self;
    /// Writes the lanes last to first. `to` must also point to `LANES` writable bytes.
    #[cfg_attr(not(any(test, feature = "search")), allow(dead_code))]
    unsafe fn store_reversed(self, to: *mut u8);
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn xor(self, other: Self) -> Self;
    /// The smaller byte in each lane.
    unsafe fn min(self, other: Self) -> Self;
    /// Bit `i` is set when lane `i` is zero.
    unsafe fn zero_lanes(self) -> u64;
    /// Zero in the lanes from `first` to `first + span`, and in no others.
    unsafe fn beyond_range(self, first: u8, span: u8) -> Self;
    /// For each lane, `table[byte & 15]`.
    unsafe fn look_up_low(self, table: &[u8; 16]) -> Self;
    /// Each lane's high nibble in its low one. The bits above that are arbitrary.
    unsafe fn high_nibbles(self) -> Self;

    /// For each lane, `low[byte & 15] | high[byte >> 4]`.
    #[inline(always)]
    unsafe fn look_up_nibbles(self, low: &[u8; 16], high: &[u8; 16]) -> Self {
        // SAFETY: the caller vouches for the CPU.
        unsafe { self.look_up_low(low).or(self.high_nibbles().look_up_low(high)) }
    }

    /// Bit `i` is set when lane `i` is not zero.
    #[inline(always)]
    unsafe fn other_lanes(self) -> u64 {
        // SAFETY: the caller vouches for the CPU.
        unsafe { self.zero_lanes() ^ (u64::MAX >> (WORD - Self::LANES)) }
    }

    /// Asks for the cache line at `address`, which need not be valid.
    #[inline(always)]
    fn prefetch(_address: *const u8) {}
}

/// A loop written once for every vector type.
pub trait Kernel {
    type Output;

    /// # Safety
    ///
    /// The CPU must have `V`'s features.
    unsafe fn run<V: Vector>(self) -> Self::Output;
}

/// Asks for the memory at `text[at]` to be brought into the cache.
#[cfg(feature = "search")]
#[inline(always)]
pub fn prefetch(text: &[u8], at: usize) {
    #[cfg(target_arch = "x86_64")]
    type Baseline = std::arch::x86_64::__m128i;
    #[cfg(not(target_arch = "x86_64"))]
    type Baseline = u64;
    Baseline::prefetch(text.as_ptr().wrapping_add(at));
}

/// The nibble look-up for CPUs without a byte shuffle.
#[inline(always)]
pub fn look_up_each<const N: usize>(bytes: [u8; N], table: &[u8; 16]) -> [u8; N] {
    bytes.map(|byte| table[usize::from(byte & 15)])
}

/// Eight lanes in an ordinary register, first byte lowest.
impl Vector for u64 {
    const LANES: usize = 8;

    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        u64::from_ne_bytes([byte; 8])
    }

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for eight readable bytes.
        u64::from_le(unsafe { from.cast::<u64>().read_unaligned() })
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        self ^ other
    }

    #[inline(always)]
    unsafe fn zero_lanes(self) -> u64 {
        const LOW_SEVEN: u64 = 0x7F7F_7F7F_7F7F_7F7F;
        // Adding 0x7F carries into a lane's top bit unless its low bits are all zero.
        let top_bits = !(((self & LOW_SEVEN) + LOW_SEVEN) | self | LOW_SEVEN);
        // The multiplication lines the eight bits up in the highest byte.
        (top_bits >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
    }

    #[inline(always)]
    unsafe fn beyond_range(self, first: u8, span: u8) -> Self {
        let beyond = |byte: u8| byte.wrapping_sub(first).saturating_sub(span);
        u64::from_le_bytes(self.to_le_bytes().map(beyond))
    }

    #[inline(always)]
    unsafe fn look_up_low(self, table: &[u8; 16]) -> Self {
        u64::from_le_bytes(look_up_each(self.to_le_bytes(), table))
    }

    #[inline(always)]
    unsafe fn high_nibbles(self) -> Self {
        self >> 4
    }

    #[inline(always)]
    unsafe fn min(self, other: Self) -> Self {
        let (own, other) = (self.to_le_bytes(), other.to_le_bytes());
        u64::from_le_bytes(std::array::from_fn(|lane| own[lane].min(other[lane])))
    }

    #[inline(always)]
    unsafe fn store_reversed(self, to: *mut u8) {
        // SAFETY: the caller vouches for eight writable bytes.
        unsafe { to.cast::<u64>().write_unaligned(self.to_be()) }
    }
}
