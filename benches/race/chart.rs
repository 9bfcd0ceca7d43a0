//! Draws each group's ratios on a logarithmic scale: a dot for each workload, on all cores and on one.

use crate::timing::{Row, Times};

const GROUP_HEIGHT: usize = 30;
const TOP: usize = 76;
const WIDTH: usize = 720;

/// A legend, a colour, and the times that are drawn in it.
type Series = (&'static str, &'static str, fn(&Row) -> &Times);

const SERIES: [Series; 2] = [
    ("all cores", "steelblue", |row| &row.all_cores),
    ("one core", "darkorange", |row| &row.one_core),
];

/// Where a ratio lies across the picture.
fn position(ratio: f64) -> f64 {
    240.0 + 52.0 * ratio.clamp(0.22, 480.0).log2()
}

pub fn draw(groups: &[&[Row]]) -> String {
    let bottom = TOP + groups.len() * GROUP_HEIGHT;
    let height = bottom + 10;
    let mut lines = vec![
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="12">"#),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        r#"<text x="10" y="22" font-size="14" font-weight="bold">Time of the fastest other tool, divided by the time of zgrep</text>"#.to_owned(),
    ];
    for tick in [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 256.0] {
        let (x, y, colour) =
            (position(tick), TOP - 8, if tick == 1.0 { "black" } else { "silver" });
        lines.push(format!(r#"<path d="M{x} {TOP}V{bottom}" stroke="{colour}"/>"#));
        lines.push(format!(r#"<text x="{x}" y="{y}" text-anchor="middle">{tick}×</text>"#));
    }
    for (nth, (legend, colour, _)) in SERIES.iter().enumerate() {
        let x = 10 + 200 * nth;
        lines
            .push(format!(r#"<text x="{x}" y="44" fill="{colour}">● a search on {legend}</text>"#));
    }
    for (nth, group) in groups.iter().enumerate() {
        let top = TOP + nth * GROUP_HEIGHT;
        lines.push(format!(r#"<path d="M10 {top}H{}" stroke="gainsboro"/>"#, WIDTH - 10));
        lines.push(format!(r#"<text x="10" y="{}">{}</text>"#, top + 19, group[0].group()));
        for (y, (_, colour, times)) in [top + 10, top + 20].into_iter().zip(SERIES) {
            lines.extend(group.iter().map(|row| {
                let x = position(times(row).ratio());
                format!(r#"<circle cx="{x:.1}" cy="{y}" r="4" fill="{colour}" opacity="0.75"/>"#)
            }));
        }
    }
    lines.join("\n") + "\n</svg>\n"
}
