//! Draws a histogram for a terminal.

use crate::locale::Locale;
use crate::output::palette::Palette;
use crate::sink::Out;

/// Each row has a label, its count, and a bar that the greatest count makes as wide as fits.
pub fn draw(
    out: &mut Out,
    rows: &[(String, u64)],
    columns: usize,
    locale: Locale,
    palette: &Palette,
) {
    let greatest = rows.iter().map(|&(_, count)| count).max().unwrap_or(0);
    let digits = greatest.to_string().len();
    for (label, count) in rows {
        palette.line_number.paint(out, |out| out.bytes(label.as_bytes()));
        out.bytes(b"  ");
        out.number(*count, digits);
        // A character in the last column would make some terminals start a new line.
        let room = columns.saturating_sub(label.len() + digits + 4).max(10);
        if *count > 0 {
            out.byte(b' ');
            out.bytes(bar(*count, greatest, room, locale).as_bytes());
        }
        out.byte(b'\n');
        out.may_pause();
    }
}

/// The length is rounded up, so that any count above 0 shows.
pub fn bar(count: u64, greatest: u64, room: usize, locale: Locale) -> String {
    const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = (u128::from(count) * room as u128 * 8).div_ceil(greatest.into()) as usize;
    match locale {
        Locale::Utf8 => "█".repeat(eighths / 8) + EIGHTHS[eighths % 8],
        Locale::Bytes => "#".repeat(eighths.div_ceil(8)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_is_in_proportion_and_never_vanishes() {
        let bars = [1000, 625, 1].map(|count| bar(count, 1000, 4, Locale::Utf8));
        assert_eq!(bars, ["████", "██▌", "▏"]);
        assert_eq!(bar(1, 1000, 4, Locale::Bytes), "#");
    }
}
