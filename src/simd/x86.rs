//! SSE2, AVX2 and AVX-512BW vectors.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::vector::{Kernel, Vector, look_up_each};

/// As the indices of a shuffle, it reverses each sixteen lanes.
const BACKWARDS: [u8; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// The methods that differ between widths only in the intrinsic's name.
macro_rules! lane_wise {
    ($lanes:literal, $splat:ident, $load:ident, $or:ident, $xor:ident, $sub:ident, $saturating_sub:ident, $min:ident, $shift:ident) => {
        const LANES: usize = $lanes;

        #[inline(always)]
        unsafe fn splat(byte: u8) -> Self {
            // SAFETY: the caller vouches for the CPU.
            unsafe { $splat(byte as i8) }
        }

        #[inline(always)]
        unsafe fn load(from: *const u8) -> Self {
            // SAFETY: the caller vouches for the CPU and the bytes; the load is unaligned.
            unsafe { $load(from.cast()) }
        }

        #[inline(always)]
        unsafe fn or(self, other: Self) -> Self {
            // SAFETY: the caller vouches for the CPU.
            unsafe { $or(self, other) }
        }

        #[inline(always)]
        unsafe fn xor(self, other: Self) -> Self {
            // SAFETY: the caller vouches for the CPU.
            unsafe { $xor(self, other) }
        }

        #[inline(always)]
        unsafe fn beyond_range(self, first: u8, span: u8) -> Self {
            // SAFETY: the caller vouches for the CPU.
            unsafe { $saturating_sub($sub(self, Self::splat(first)), Self::splat(span)) }
        }

        #[inline(always)]
        unsafe fn min(self, other: Self) -> Self {
            // SAFETY: the caller vouches for the CPU.
            unsafe { $min(self, other) }
        }

        #[inline(always)]
        unsafe fn high_nibbles(self) -> Self {
            // SAFETY: the caller vouches for the CPU.
            unsafe { $shift::<4>(self) }
        }

        #[inline(always)]
        fn prefetch(address: *const u8) {
            // SAFETY: every x86-64 has SSE, and a prefetch never faults.
            unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
        }
    };
}

impl Vector for __m128i {
    lane_wise!(
        16,
        _mm_set1_epi8,
        _mm_loadu_si128,
        _mm_or_si128,
        _mm_xor_si128,
        _mm_sub_epi8,
        _mm_subs_epu8,
        _mm_min_epu8,
        _mm_srli_epi16
    );

    #[inline(always)]
    unsafe fn zero_lanes(self) -> u64 {
        // SAFETY: every x86-64 has SSE2.
        unsafe { u64::from(_mm_movemask_epi8(_mm_cmpeq_epi8(self, _mm_setzero_si128())) as u32) }
    }

    #[inline(always)]
    unsafe fn look_up_low(self, table: &[u8; 16]) -> Self {
        // SAFETY: both types are sixteen bytes, and any bits are valid in either.
        unsafe { transmute(look_up_each(transmute::<Self, [u8; 16]>(self), table)) }
    }

    #[inline(always)]
    unsafe fn store_reversed(self, to: *mut u8) {
        // SAFETY: both types are sixteen bytes, as many as the caller vouches for.
        unsafe { to.cast::<u128>().write_unaligned(transmute::<Self, u128>(self).swap_bytes()) }
    }
}

impl Vector for __m256i {
    lane_wise!(
        32,
        _mm256_set1_epi8,
        _mm256_loadu_si256,
        _mm256_or_si256,
        _mm256_xor_si256,
        _mm256_sub_epi8,
        _mm256_subs_epu8,
        _mm256_min_epu8,
        _mm256_srli_epi16
    );

    #[inline(always)]
    unsafe fn zero_lanes(self) -> u64 {
        // SAFETY: the caller vouches for AVX2.
        let bits = unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(self, Self::splat(0))) };
        u64::from(bits as u32)
    }

    #[inline(always)]
    unsafe fn look_up_low(self, table: &[u8; 16]) -> Self {
        // SAFETY: the caller vouches for AVX2, and the table is sixteen bytes.
        unsafe {
            let table = _mm256_broadcastsi128_si256(Vector::load(table.as_ptr()));
            _mm256_shuffle_epi8(table, _mm256_and_si256(self, Self::splat(15)))
        }
    }

    #[inline(always)]
    unsafe fn store_reversed(self, to: *mut u8) {
        // SAFETY: the caller vouches for AVX2 and for the bytes; the store is unaligned.
        unsafe {
            let backwards = _mm256_broadcastsi128_si256(Vector::load(BACKWARDS.as_ptr()));
            let halves = _mm256_shuffle_epi8(self, backwards);
            _mm256_storeu_si256(to.cast(), _mm256_permute4x64_epi64::<0b01_00_11_10>(halves));
        }
    }
}

impl Vector for __m512i {
    lane_wise!(
        64,
        _mm512_set1_epi8,
        _mm512_loadu_si512,
        _mm512_or_si512,
        _mm512_xor_si512,
        _mm512_sub_epi8,
        _mm512_subs_epu8,
        _mm512_min_epu8,
        _mm512_srli_epi16
    );

    #[inline(always)]
    unsafe fn zero_lanes(self) -> u64 {
        // SAFETY: the caller vouches for AVX-512BW.
        unsafe { _mm512_testn_epi8_mask(self, self) }
    }

    #[inline(always)]
    unsafe fn look_up_low(self, table: &[u8; 16]) -> Self {
        // SAFETY: the caller vouches for AVX-512BW, and the table is sixteen bytes.
        unsafe {
            let table = _mm512_broadcast_i32x4(Vector::load(table.as_ptr()));
            _mm512_shuffle_epi8(table, _mm512_and_si512(self, Self::splat(15)))
        }
    }

    #[inline(always)]
    unsafe fn store_reversed(self, to: *mut u8) {
        // SAFETY: the caller vouches for AVX-512BW and for the bytes; the store is unaligned.
        unsafe {
            let backwards = _mm512_broadcast_i32x4(Vector::load(BACKWARDS.as_ptr()));
            let quarters = _mm512_shuffle_epi8(self, backwards);
            _mm512_storeu_si512(
                to.cast(),
                _mm512_shuffle_i64x2::<0b00_01_10_11>(quarters, quarters),
            );
        }
    }
}

pub fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

pub fn has_avx512() -> bool {
    has_avx2() && is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw")
}

pub fn run_sse2<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: every x86-64 has SSE2.
    unsafe { kernel.run::<__m128i>() }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: this function runs only with AVX2.
    unsafe { kernel.run::<__m256i>() }
}

#[target_feature(enable = "avx512f,avx512bw,avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn run_avx512<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: this function runs only with AVX-512BW.
    unsafe { kernel.run::<__m512i>() }
}
