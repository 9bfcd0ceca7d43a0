//! The fuzz targets for input.

use std::io::{self, Read, Write};
use std::ops::ControlFlow;

use crate::budget::DecoderBudget;
use crate::decode::archive::{self, Kind, Member};
use crate::decode::encoding::{self, Encoding};
use crate::decode::peek::testing::{drain, split};
use crate::decode::peek::{Peek, Stream};
use crate::decode::{self, Format, Sniff};

/// A few bytes can stand for gigabytes, which would only slow the fuzzer.
const MOST_OUTPUT: u64 = 1 << 20;

/// Each format, and a start that leads into its decoder.
const STARTS: [(Format, &[u8]); 14] = [
    (Format::Gzip, b"\x1f\x8b\x08"),
    (Format::Gzip, b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0"),
    (Format::Bzip2, b"BZh1"),
    (Format::Xz, b"\xfd7zXZ\0"),
    (Format::Lzma, b"\x5d\0\0\x01\0"),
    (Format::Lzip, b"LZIP\x01\x0c"),
    (Format::Zlib, b"\x78\x9c"),
    (Format::Brotli, b""),
    (Format::Zstd, b"\x28\xb5\x2f\xfd"),
    (Format::Lz4, b"\x04\x22\x4d\x18"),
    (Format::Lz4Legacy, b"\x02\x21\x4c\x18"),
    (Format::Compress, b"\x1f\x9d\x90"),
    (Format::Pack, b"\x1f\x1e\0\0"),
    (Format::Zip, b"PK\x03\x04"),
];

fn read_some(stream: Stream<'_>) -> (Vec<u8>, Option<String>) {
    drain(stream.take(MOST_OUTPUT), 4096)
}

/// Recognises formats, archives and encodings, and decodes the bytes as UTF-16.
pub fn sniffing(bytes: &[u8]) {
    let whole = decode::sniff(bytes, true);
    assert_ne!(whole, Sniff::NeedMore);
    let mut input = Peek::new(split(bytes, bytes.len().max(1)));
    if let Ok(Some(format)) = decode::recognise(&mut input) {
        assert_eq!(whole, Sniff::Compressed(format));
    }
    let _ = archive::recognise(&mut input, false);
    let _ = decode::recognise_unread(&mut input);
    assert_eq!(input.position(), 0);
    decode::is_brotli(bytes, &DecoderBudget::alone(1));
    encoding::looks_like_utf16(bytes);
    for encoding in ["utf-16le", "utf-16be"].into_iter().filter_map(Encoding::from_label) {
        for size in [3, usize::MAX] {
            assert_eq!(read_some(encoding::decode(encoding, split(bytes, size))).1, None);
        }
    }
}

/// The first byte chooses the format.
pub fn decoders(bytes: &[u8]) {
    let Some((&choice, rest)) = bytes.split_first() else { return };
    let (format, start) = STARTS[usize::from(choice) % STARTS.len()];
    let file = [start, rest].concat();
    let decode = |size, threads| {
        let input = Peek::new(split(&file, size));
        read_some(decode::decompress(format, input, &DecoderBudget::alone(threads)))
    };
    let (whole, dribbled) = (decode(usize::MAX, 2), decode(3, 1));
    // How much a library gives of damaged data may depend on how that arrives.
    if whole.1.is_none() && dribbled.1.is_none() {
        assert!(whole.0 == dribbled.0, "{format:?}");
    }
}

/// Reads the bytes as every kind of archive, from a stream and from a file.
pub fn archives(bytes: &[u8]) {
    let walk = |kind, input| {
        let mut members = 0;
        let _ = archive::for_each_member(kind, input, &DecoderBudget::alone(1), &mut |member| {
            if let Member::File { contents: Ok(bytes), .. } | Member::Outside(bytes) = member {
                read_some(bytes);
            }
            members += 1;
            assert!(members <= bytes.len(), "{kind:?} goes round in a circle");
            ControlFlow::Continue(())
        });
    };
    let [zip, zip_at_end] = [Some(0), None].map(|front| Kind::Zip { front });
    for kind in [Kind::Tar, Kind::Ar, Kind::Cpio, zip] {
        walk(kind, archive::Input::Stream { bytes: split(bytes, 100), is_whole: true });
    }
    let file = scratch_file(bytes).expect("a scratch file");
    walk(zip, archive::Input::File(&file));
    walk(zip_at_end, archive::Input::File(&file));
}

fn scratch_file(bytes: &[u8]) -> io::Result<std::fs::File> {
    let path = std::env::temp_dir().join(format!("zgrep-fuzz-{}", std::process::id()));
    let mut file = std::fs::File::options().read(true).write(true).create_new(true).open(&path)?;
    std::fs::remove_file(path)?;
    file.write_all(bytes).map(|()| file)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::tests::samples::{ALL, text};

    #[test]
    fn the_targets_hold_on_damaged_samples() {
        let mut random = fastrand::Rng::with_seed(1);
        for (format, compress) in ALL {
            let choice = STARTS.iter().position(|start| start.0 == format).unwrap();
            for _ in 0..20 {
                let mut file = compress(&text(300));
                let at = random.usize(..file.len());
                file[at] ^= random.u8(..);
                sniffing(&file);
                archives(&file);
                decoders(&[&[choice as u8], &file[STARTS[choice].1.len()..]].concat());
            }
        }
    }
}
