//! Counts as users type them.

/// Reads `65536`, `65_536`, `64Ki`, `2^16` or `1e6`. `K`, `M` and `G` are powers of 1000; `Ki`, `Mi` and `Gi` of 1024.
pub fn parse(text: &str) -> Result<u64, String> {
    const SUFFIXES: [(&str, u64); 6] =
        [("ki", 1 << 10), ("mi", 1 << 20), ("gi", 1 << 30), ("k", 1_000), ("m", 1_000_000), ("g", 1_000_000_000)];
    let plain = text.replace(['_', ' '], "").to_ascii_lowercase();
    let scaled = SUFFIXES.iter().find_map(|&(suffix, scale)| Some((plain.strip_suffix(suffix)?, scale)));
    let count = if let Some((number, scale)) = scaled {
        times(number, scale)
    } else if let Some((base, exponent)) = plain.split_once('^') {
        power(base, exponent)
    } else if let Some((number, exponent)) = plain.split_once('e') {
        power("10", exponent).and_then(|scale| times(number, scale))
    } else {
        plain.parse().ok()
    };
    count.ok_or_else(|| format!("`{text}` is not a whole number below 2^64; write it like 65536, 64Ki, 2^16 or 1e6"))
}

fn power(base: &str, exponent: &str) -> Option<u64> {
    base.parse::<u64>().ok()?.checked_pow(exponent.parse().ok()?)
}

/// A decimal number times `scale`, if that is whole.
fn times(number: &str, scale: u64) -> Option<u64> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let product = format!("{whole}{fraction}").parse::<u128>().ok()?.checked_mul(scale.into())?;
    let divisor = 10u128.checked_pow(fraction.len() as u32)?;
    (product / divisor).try_into().ok().filter(|_| product % divisor == 0)
}

/// A number with commas between its thousands.
pub fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

/// A number and its noun, given as singular and plural.
pub fn counted(number: u64, [one, many]: [&str; 2]) -> String {
    format!("{} {}", grouped(number), if number == 1 { one } else { many })
}

/// The size of a graph, for a sentence.
pub fn vertices_and_edges(vertices: u64, edges: u64) -> String {
    format!("{}, {}", counted(vertices, ["vertex", "vertices"]), counted(edges, ["edge", "edges"]))
}

/// A number in three or four digits, for a sentence.
pub fn brief(number: f64) -> String {
    match number.abs() {
        0.0 => "0".into(),
        100.0..1e15 if number > 0.0 => grouped(number.round() as u64),
        10.0..100.0 => format!("{number:.1}"),
        0.1..10.0 => format!("{number:.2}"),
        0.001..0.1 => format!("{number:.4}"),
        _ => format!("{number:.2e}"),
    }
}

#[cfg(test)]
mod tests {
    use super::{parse, vertices_and_edges};

    #[test]
    fn a_noun_agrees_with_its_number() {
        assert_eq!(vertices_and_edges(1, 0), "1 vertex, 0 edges");
        assert_eq!(vertices_and_edges(1001, 1), "1,001 vertices, 1 edge");
    }

    #[test]
    fn every_spelling() {
        for text in ["65536", "65_536", "64Ki", "64 ki", "2^16", "6.5536e4", "65.536K"] {
            assert_eq!(parse(text), Ok(65536), "{text}");
        }
        for text in ["", "-1", "1.5", "2^64", "1e20", "0.1Ki", "Ki", "1e-1", "many"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
