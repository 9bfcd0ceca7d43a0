//! Draws each workload's ratio as a bar, on a logarithmic scale.

use crate::timing::Row;

const ROW_HEIGHT: usize = 18;
const TOP: usize = 56;
const WIDTH: usize = 720;

/// Where a ratio lies across the picture.
fn position(ratio: f64) -> f64 {
    270.0 + 90.0 * ratio.clamp(0.6, 22.0).log2()
}

pub fn draw(rows: &[Row]) -> String {
    let bottom = TOP + rows.len() * ROW_HEIGHT;
    let height = bottom + 10;
    let mut lines = vec![
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="12">"#),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        r#"<text x="10" y="22" font-size="14" font-weight="bold">Time of the fastest other grep, divided by the time of zgrep</text>"#.to_owned(),
    ];
    for tick in [1, 2, 4, 8, 16] {
        let (x, y) = (position(tick.into()), TOP - 8);
        lines.push(format!(r#"<path d="M{x} {TOP}V{bottom}" stroke="silver"/>"#));
        lines.push(format!(r#"<text x="{x}" y="{y}" text-anchor="middle">{tick}×</text>"#));
    }
    for (nth, row) in rows.iter().enumerate() {
        let (name, ratio, y) = (row.name, row.ratio(), TOP + nth * ROW_HEIGHT + 13);
        let (even, end, middle) = (position(1.0), position(ratio), y - 4);
        let (colour, label) =
            (if ratio < 1.0 { "firebrick" } else { "steelblue" }, even.max(end) + 5.0);
        lines.push(format!(r#"<text x="10" y="{y}">{name}</text>"#));
        lines.push(format!(
            r#"<path d="M{even} {middle}H{end:.1}" stroke="{colour}" stroke-width="12"/>"#
        ));
        lines.push(format!(r#"<text x="{label:.1}" y="{y}">{ratio:.2}</text>"#));
    }
    lines.join("\n") + "\n</svg>\n"
}
