//! `--sequences -o`: each match as a row of BED6.

use super::Format;
use super::buffer::Out;
use super::text::Text;
use crate::frame::Site;

/// The sequence's name, the start from 0, the end, the pattern, a score of 0, and the strand.
pub(super) fn row(text: &Text, out: &mut Out, site: &Site) {
    let format @ Format { palette, bed_names, .. } = text.format;
    text.name_field(out, b':');
    format.write_text(out, &site.name);
    for number in [site.bases.start, site.bases.end] {
        out.byte(b'\t');
        out.number(number, 0);
    }
    out.byte(b'\t');
    let pattern = bed_names.as_ref().map_or(&[][..], |names| &names[site.pattern]);
    palette.selected_match.paint(out, |out| format.write_text(out, pattern));
    out.bytes(if site.is_reverse { b"\t0\t-\n" } else { b"\t0\t+\n" });
    out.may_pause();
}
