//! Finds out which vectors the CPU has, and runs a kernel with one of them.

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use super::neon;
use super::vector::{Kernel, Vector};
#[cfg(target_arch = "x86_64")]
use super::x86;

/// A vector width that this CPU has. Only `available` makes one, so holding it proves support.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Width(Isa);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Sse2,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    Neon,
}

struct Inlined<F>(F);

impl<T, F: FnOnce() -> T> Kernel for Inlined<F> {
    type Output = T;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> T {
        self.0()
    }
}

impl Width {
    pub const PORTABLE: Self = Self(Isa::Portable);

    /// Every width that this CPU has, narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let supported = [
            (Isa::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Isa::Sse2, true),
            #[cfg(target_arch = "x86_64")]
            (Isa::Avx2, x86::has_avx2()),
            #[cfg(target_arch = "x86_64")]
            (Isa::Avx512, x86::has_avx512()),
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            (Isa::Neon, true),
        ];
        supported.into_iter().filter_map(|(isa, present)| present.then_some(Self(isa)))
    }

    pub fn widest() -> Self {
        Self::available().last().unwrap_or(Self::PORTABLE)
    }

    /// The name, the number of lanes, and whether a table look-up is one instruction.
    fn facts(self) -> (&'static str, usize, bool) {
        match self.0 {
            Isa::Portable => ("portable", 8, false),
            #[cfg(target_arch = "x86_64")]
            Isa::Sse2 => ("sse2", 16, false),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => ("avx2", 32, true),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => ("avx512bw", 64, true),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Isa::Neon => ("neon", 16, true),
        }
    }

    #[cfg(feature = "search")]
    pub fn name(self) -> &'static str {
        self.facts().0
    }

    pub fn lanes(self) -> usize {
        self.facts().1
    }

    pub(super) fn has_shuffle(self) -> bool {
        self.facts().2
    }

    /// Runs `work`, which must be marked `#[inline(always)]`, with this width's instructions.
    #[inline(always)]
    pub fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        self.run(Inlined(work))
    }

    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            // SAFETY: integer arithmetic needs no CPU feature.
            Isa::Portable => unsafe { kernel.run::<u64>() },
            #[cfg(target_arch = "x86_64")]
            Isa::Sse2 => x86::run_sse2(kernel),
            // SAFETY: `available` saw the features before it made this value.
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => unsafe { x86::run_avx2(kernel) },
            // SAFETY: `available` saw the features before it made this value.
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => unsafe { x86::run_avx512(kernel) },
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Isa::Neon => neon::run(kernel),
        }
    }
}
