//! Finds a byte in a text so short that choosing a kernel at run time would cost more than the search.

/// The first position of `byte` in `text`, whose length is a multiple of 16 up to 64.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub fn find_nearby<const LEN: usize>(byte: u8, text: &[u8; LEN]) -> Option<usize> {
    use std::arch::x86_64::{_mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8};
    const { assert!(LEN.is_multiple_of(16) && LEN <= 64) };
    let mut places = 0_u64;
    for (nth, bytes) in text.as_chunks::<16>().0.iter().enumerate() {
        // SAFETY: this is compiled only for CPUs with SSE2, and the load reads just `bytes`.
        let equal = unsafe {
            let bytes = _mm_loadu_si128(bytes.as_ptr().cast());
            _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8)))
        };
        places |= (equal as u64) << (16 * nth);
    }
    (places != 0).then(|| places.trailing_zeros() as usize)
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline(always)]
pub fn find_nearby<const LEN: usize>(byte: u8, text: &[u8; LEN]) -> Option<usize> {
    memchr::memchr(byte, text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_place_is_found_wherever_it_is() {
        for first in 0..=48 {
            let text: [u8; 48] = std::array::from_fn(|at| u8::from(at >= first));
            assert_eq!(find_nearby(1, &text), (first < 48).then_some(first));
        }
    }
}
