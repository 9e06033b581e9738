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
    assert!(scratch.names().is_empty());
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
