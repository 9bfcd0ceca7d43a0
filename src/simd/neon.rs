//! The NEON vector. This module is compiled only for targets that always have NEON.

use std::arch::aarch64::*;

use super::vector::{Kernel, Vector};

impl Vector for uint8x16_t {
    const LANES: usize = 16;

    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        // SAFETY: the target has NEON.
        unsafe { vdupq_n_u8(byte) }
    }

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for sixteen readable bytes.
        unsafe { vld1q_u8(from) }
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        unsafe { vorrq_u8(self, other) }
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        unsafe { veorq_u8(self, other) }
    }

    #[inline(always)]
    unsafe fn zero_lanes(self) -> u64 {
        // NEON cannot gather a bit from each lane, so each lane keeps its own and they are added.
        const WEIGHTS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
        // SAFETY: the target has NEON, and `WEIGHTS` is sixteen bytes.
        unsafe {
            let bits = vandq_u8(vceqzq_u8(self), vld1q_u8(WEIGHTS.as_ptr()));
            let halves_paired = vzip1q_u8(bits, vextq_u8::<8>(bits, bits));
            u64::from(vaddvq_u16(vreinterpretq_u16_u8(halves_paired)))
        }
    }

    #[inline(always)]
    unsafe fn beyond_range(self, first: u8, span: u8) -> Self {
        // SAFETY: the target has NEON.
        unsafe { vqsubq_u8(vsubq_u8(self, vdupq_n_u8(first)), vdupq_n_u8(span)) }
    }

    #[inline(always)]
    unsafe fn look_up_low(self, table: &[u8; 16]) -> Self {
        // SAFETY: the target has NEON, and the table is sixteen bytes.
        unsafe { vqtbl1q_u8(vld1q_u8(table.as_ptr()), vandq_u8(self, vdupq_n_u8(15))) }
    }

    #[inline(always)]
    unsafe fn high_nibbles(self) -> Self {
        // SAFETY: the target has NEON.
        unsafe { vshrq_n_u8::<4>(self) }
    }

    #[inline(always)]
    unsafe fn min(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        unsafe { vminq_u8(self, other) }
    }

    #[inline(always)]
    unsafe fn store_reversed(self, to: *mut u8) {
        // SAFETY: the target has NEON, and the caller vouches for sixteen writable bytes.
        unsafe {
            let halves = vrev64q_u8(self);
            vst1q_u8(to, vextq_u8::<8>(halves, halves));
        }
    }
}

pub fn run<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: the target has NEON.
    unsafe { kernel.run::<uint8x16_t>() }
}
