//! Numbers as people read them.

/// Such as `1,048,576`.
pub(crate) fn count(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// Such as `1 bit` or `2,048 bits`.
pub(crate) fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// Such as `1.5 MiB`.
pub(crate) fn size(bytes: u64) -> String {
    const UNITS: [&str; 6] = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    match bytes.max(1).ilog(1024) {
        0 => counted(bytes, "byte"),
        power => {
            let units = bytes as f64 / 1024u64.pow(power) as f64;
            format!("{} {}", rounded(units), UNITS[power as usize - 1])
        }
    }
}

/// Such as `1.5 MiB (1,572,864 bytes)`.
pub(crate) fn exact_size(bytes: u64) -> String {
    match bytes {
        0..1024 => size(bytes),
        _ => format!("{} ({} bytes)", size(bytes), count(bytes)),
    }
}

/// Such as `12.5%`.
pub(crate) fn percent(part: u64, whole: u64) -> String {
    format!("{}%", rounded(100.0 * part as f64 / whole.max(1) as f64))
}

/// Such as `20 ms` or `2.25 s`.
pub(crate) fn seconds(time: std::time::Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 1.0 => format!("{} ms", rounded(1000.0 * seconds)),
        seconds => format!("{} s", rounded(seconds)),
    }
}

/// Three significant digits, or all those before the point.
pub(crate) fn rounded(value: f64) -> String {
    if value >= 99.95 || value <= 0.0 {
        return count(value.round() as u64);
    }
    let decimals = (2.0 - value.log10().floor()) as usize;
    format!("{value:.decimals$}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        assert_eq!([0, 999, 1000, 1_002_003].map(count), ["0", "999", "1,000", "1,002,003"]);
        assert_eq!([1, 1023, 10_240].map(size), ["1 byte", "1,023 bytes", "10 KiB"]);
        assert_eq!([3 << 19, 100 << 30, u64::MAX].map(size), ["1.5 MiB", "100 GiB", "16 EiB"]);
        assert_eq!([0.0, 0.012_345, 9.999, 7400.4].map(rounded), ["0", "0.0123", "10", "7,400"]);
    }
}
