//! The demonstration.

use streamcode_adversary::Attack;
use streamcode_stream::Code;

use crate::support::{Scratch, number_after};

/// Checks that every attack on `code` has a row in which the whole budget was spent in vain.
fn check_table(text: &str, code: Code) {
    let budget = number_after(text, "Budget    ");
    for attack in Attack::ALL.iter().filter(|attack| attack.code().is_none_or(|own| own == code)) {
        let row = text.lines().find(|line| line.starts_with(&format!("{attack} "))).unwrap();
        assert!(row.ends_with(" match"), "{row}");
        assert_eq!(number_after(row.split_whitespace().nth(1).unwrap(), ""), budget, "{row}");
    }
}

#[test]
fn the_sample_is_at_least_eight_times_the_measured_memory() {
    let scratch = Scratch::new();
    let text = scratch.ok("streamcode demo").text();
    check_table(&text, Code::Product);
    let message_bytes = number_after(&text, "(");
    for row in text.lines().filter(|line| line.ends_with(" match")) {
        let peak = number_after(row.split_whitespace().nth(2).unwrap(), "");
        assert!((1..=message_bytes / 8).contains(&peak), "{row}");
    }
    for (scheme, result) in [("blocks", "beaten"), ("carousel", "beaten"), ("whole", "survives")] {
        assert!(text.lines().any(|row| row.starts_with(scheme) && row.contains(result)), "{text}");
    }
    check_link(&text, message_bytes);
    for (attack, without_key) in [("forge", "WRONG"), ("rollback", "WRONG"), ("truncate", "whole")]
    {
        let is_row = |row: &str| row.split_whitespace().eq([attack, without_key, "whole"]);
        assert!(text.lines().any(is_row), "{text}");
    }
    let (_, coded) = text.split_once("With a key that the jammer lacks").unwrap();
    let whole = coded.lines().filter(|row| row.ends_with(" B   whole")).count();
    assert_eq!(whole, streamcode_adversary::keyed_jam::Attack::ALL.len() + 1, "{coded}");
    assert!(coded.contains("written: 0%\ncoded frames") && coded.ends_with("written: whole\n"));
    assert!(scratch.names().is_empty());
}

/// Over the lossy link only the packet code survives its worst case, at the same memory and length.
fn check_link(text: &str, message_bytes: u64) {
    let (_, link) = text.split_once("over a link that loses 10%").unwrap();
    let [packets, blocks, carousel] = ["packets", "blocks", "carousel"].map(|scheme| {
        let row = link.lines().find(|row| row.starts_with(scheme)).unwrap();
        let cells: Vec<_> = row.split_whitespace().collect();
        let [_, stream, "KiB", peak, "KiB", ref arrivals @ ..] = cells[..] else { panic!("{row}") };
        assert!(peak.parse::<f64>().unwrap() * 1024.0 <= message_bytes as f64 / 8.0, "{row}");
        (stream.parse::<f64>().unwrap(), arrivals.to_vec())
    });
    assert_eq!(packets.1, ["whole"; 5], "{link}");
    assert_eq!(blocks.1[0], "whole", "{link}");
    for (stream, arrivals) in [blocks, carousel] {
        assert!((0.97..=1.0).contains(&(stream / packets.0)), "{link}");
        assert!(arrivals[4].ends_with('%'), "{link}");
    }
}

#[test]
fn the_reed_muller_code_has_its_own_attacks() {
    let run = Scratch::new().ok("printf go | streamcode demo - --code reed-muller");
    check_table(&run.text(), Code::ReedMuller);
}

#[test]
fn any_file_will_do() {
    let scratch = Scratch::new();
    for script in [": > file; streamcode demo file", "printf x | streamcode demo -"] {
        check_table(&scratch.ok(script).text(), Code::Product);
    }
    scratch.refuses("streamcode demo absent", "cannot read");
}
