//! A safe handle on zlib-rs's inflater, by way of its C interface.
//!
//! Only that interface says at which bit a deflate block ends, and can start at such a bit.

use std::ffi::{CStr, c_int, c_uint};

use libz_rs_sys as z;

/// The most text that a deflate stream can refer back to.
pub const WINDOW: usize = 32 << 10;

/// Boxed, because zlib does not allow an initialised stream to move.
pub struct Inflater(Box<z::z_stream>);

// SAFETY: the stream owns its state, and its buffer pointers are only read during `inflate`.
unsafe impl Send for Inflater {}

pub enum Status {
    More,
    /// Between two blocks, with this many bits of the consumed input still unused.
    BlockEnd(u8),
    StreamEnd,
    WrongChecksum,
    Corrupt,
}

impl Inflater {
    pub fn new(is_zlib: bool) -> Self {
        let mut stream = Box::<z::z_stream>::default();
        let (bits, size) = (if is_zlib { 15 } else { -15 }, size_of::<z::z_stream>() as c_int);
        // SAFETY: the stream is valid, and by default has Rust's allocator.
        let code = unsafe { z::inflateInit2_(&mut *stream, bits, z::zlibVersion(), size) };
        assert_eq!(code, z::Z_OK, "not enough memory to inflate");
        Self(stream)
    }

    pub fn reset(&mut self) {
        // SAFETY: `new` initialised the stream.
        unsafe { z::inflateReset(&mut *self.0) };
    }

    /// Returns how much was consumed and written, and where that has led.
    pub fn inflate(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        stops_at_blocks: bool,
    ) -> ((usize, usize), Status) {
        const IS_LAST_BLOCK: c_int = 64;
        const IS_BETWEEN_BLOCKS: c_int = 128;
        let clamp = |len: usize| c_uint::try_from(len).unwrap_or(c_uint::MAX);
        let (stream, given, room) = (&mut *self.0, clamp(input.len()), clamp(output.len()));
        (stream.next_in, stream.avail_in) = (input.as_ptr(), given);
        (stream.next_out, stream.avail_out) = (output.as_mut_ptr(), room);
        // `Z_FINISH` may be asked of an unfinished stream. It spares a finished one the copy of
        // its last 32 KiB into the window, which is half of a BGZF member.
        let flush = if stops_at_blocks { z::Z_BLOCK } else { z::Z_FINISH };
        // SAFETY: the stream is initialised, and both buffers are borrowed for the whole call and
        // are at least as long as it is told.
        let code = unsafe { z::inflate(stream, flush) };
        let status = match code {
            z::Z_OK | z::Z_BUF_ERROR if stream.data_type & IS_BETWEEN_BLOCKS == 0 => Status::More,
            z::Z_OK | z::Z_BUF_ERROR if stream.data_type & IS_LAST_BLOCK == 0 => {
                Status::BlockEnd((stream.data_type % IS_LAST_BLOCK) as u8)
            }
            // The last block has ended, and one more call ends the stream without any input.
            z::Z_OK | z::Z_BUF_ERROR => {
                let (consumed, written) = (given - stream.avail_in, room - stream.avail_out);
                let (consumed, written) = (consumed as usize, written as usize);
                let (more, status) = self.inflate(&input[consumed..], &mut [], false);
                return ((consumed + more.0, written), status);
            }
            z::Z_STREAM_END => Status::StreamEnd,
            _ if stream.msg.is_null() => Status::Corrupt,
            // SAFETY: a message is a static string with a NUL at its end.
            _ if unsafe { CStr::from_ptr(stream.msg) } == c"incorrect data check" => {
                Status::WrongChecksum
            }
            _ => Status::Corrupt,
        };
        (((given - stream.avail_in) as usize, (room - stream.avail_out) as usize), status)
    }

    /// The latest text, as far as later blocks may refer to it.
    pub fn window(&self) -> Vec<u8> {
        let (mut window, mut len) = (vec![0; WINDOW], 0);
        // SAFETY: the stream is initialised, and its window is no larger than `window`.
        unsafe { z::inflateGetDictionary(&*self.0, window.as_mut_ptr(), &mut len) };
        window.truncate(len as usize);
        window
    }

    /// Makes a new bare stream go on after `window`, with the highest `count` bits of `byte`.
    pub fn resume(&mut self, window: &[u8], count: u8, byte: u8) {
        let window = &window[window.len().saturating_sub(WINDOW)..];
        // SAFETY: the stream is initialised, and `window` has the length that is given.
        unsafe {
            z::inflatePrime(&mut *self.0, count.into(), c_int::from(byte) >> (8 - count));
            z::inflateSetDictionary(&mut *self.0, window.as_ptr(), window.len() as c_uint);
        }
    }
}

impl Drop for Inflater {
    fn drop(&mut self) {
        // SAFETY: the stream is initialised, and is not used again.
        unsafe { z::inflateEnd(&mut *self.0) };
    }
}
