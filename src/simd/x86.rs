//! SSE2, AVX2 and AVX-512BW vectors.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::vector::{Kernel, Vector, look_up_each};

/// The methods that differ between widths only in the intrinsic's name.
macro_rules! lane_wise {
    ($lanes:literal, $splat:ident, $load:ident, $or:ident, $xor:ident, $sub:ident, $saturating_sub:ident) => {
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
        _mm_subs_epu8
    );

    #[inline(always)]
    unsafe fn zero_lanes(self) -> u64 {
        // SAFETY: every x86-64 has SSE2.
        unsafe { u64::from(_mm_movemask_epi8(_mm_cmpeq_epi8(self, _mm_setzero_si128())) as u32) }
    }

    #[inline(always)]
    unsafe fn look_up_nibbles(self, low: &[u8; 16], high: &[u8; 16]) -> Self {
        // SAFETY: both types are sixteen bytes, and any bits are valid in either.
        unsafe { transmute(look_up_each(transmute::<Self, [u8; 16]>(self), low, high)) }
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
        _mm256_subs_epu8
    );

    #[inline(always)]
    unsafe fn zero_lanes(self) -> u64 {
        // SAFETY: the caller vouches for AVX2.
        let bits = unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(self, Self::splat(0))) };
        u64::from(bits as u32)
    }

    #[inline(always)]
    unsafe fn look_up_nibbles(self, low: &[u8; 16], high: &[u8; 16]) -> Self {
        // SAFETY: the caller vouches for AVX2, and each table is sixteen bytes.
        unsafe {
            let low = _mm256_broadcastsi128_si256(Vector::load(low.as_ptr()));
            let high = _mm256_broadcastsi128_si256(Vector::load(high.as_ptr()));
            let low_nibbles = _mm256_and_si256(self, Self::splat(15));
            let high_nibbles = _mm256_and_si256(_mm256_srli_epi16::<4>(self), Self::splat(15));
            _mm256_shuffle_epi8(low, low_nibbles).or(_mm256_shuffle_epi8(high, high_nibbles))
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
        _mm512_subs_epu8
    );

    #[inline(always)]
    unsafe fn zero_lanes(self) -> u64 {
        // SAFETY: the caller vouches for AVX-512BW.
        unsafe { _mm512_testn_epi8_mask(self, self) }
    }

    #[inline(always)]
    unsafe fn look_up_nibbles(self, low: &[u8; 16], high: &[u8; 16]) -> Self {
        // SAFETY: the caller vouches for AVX-512BW, and each table is sixteen bytes.
        unsafe {
            let low = _mm512_broadcast_i32x4(Vector::load(low.as_ptr()));
            let high = _mm512_broadcast_i32x4(Vector::load(high.as_ptr()));
            let low_nibbles = _mm512_and_si512(self, Self::splat(15));
            let high_nibbles = _mm512_and_si512(_mm512_srli_epi16::<4>(self), Self::splat(15));
            _mm512_shuffle_epi8(low, low_nibbles).or(_mm512_shuffle_epi8(high, high_nibbles))
        }
    }
}

pub fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt")
}

pub fn has_avx512() -> bool {
    has_avx2() && is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw")
}

pub fn run_sse2<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: every x86-64 has SSE2.
    unsafe { kernel.run::<__m128i>() }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: this function runs only with AVX2.
    unsafe { kernel.run::<__m256i>() }
}

#[target_feature(enable = "avx512f,avx512bw,avx2,bmi1,bmi2,popcnt")]
pub fn run_avx512<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: this function runs only with AVX-512BW.
    unsafe { kernel.run::<__m512i>() }
}
