//! `plan --csv`.

use std::collections::HashMap;

use serde_json::Value;

use crate::support::Scratch;

fn cells(line: &str) -> Vec<String> {
    let (mut cells, mut is_quoted, mut previous) = (vec![String::new()], false, ',');
    for letter in line.chars() {
        match letter {
            ',' if !is_quoted => cells.push(String::new()),
            '"' => {
                if !is_quoted && previous == '"' {
                    cells.last_mut().unwrap().push('"');
                }
                is_quoted = !is_quoted;
            }
            _ => cells.last_mut().unwrap().push(letter),
        }
        previous = letter;
    }
    cells
}

fn table(terms: &str) -> Vec<HashMap<String, String>> {
    let text = Scratch::new().ok(&format!("streamcode plan --csv {terms}")).text();
    let mut rows = text.lines().map(cells);
    let header = rows.next().unwrap();
    assert_eq!(header[0], "ticket");
    let rows = rows.inspect(|row| assert_eq!(row.len(), header.len(), "{text}"));
    rows.map(|row| header.iter().cloned().zip(row).collect()).collect()
}

#[test]
fn each_row_is_what_its_terms_give_alone() {
    for (flag, values) in [("tolerate", ["0.01", "0.3"]), ("lose", ["10%", "2KiB"])] {
        let [first, second] = values;
        let rows = table(&format!(
            "--size 9000 --size 20KiB --memory 64 --memory 8KiB --{flag} {first} --{flag} {second}"
        ));
        assert_eq!(rows.len(), 8);
        for (index, row) in rows.iter().enumerate() {
            let (size, memory) = (["9000", "20480"][index / 4], ["64", "8192"][index / 2 % 2]);
            let damage = values[index % 2];
            let asked = ["size", "memory", flag].map(|term| &row[&format!("asked_{term}")]);
            assert_eq!(asked, [size, memory, damage]);

            let alone =
                format!("streamcode plan --json --size {size} --memory {memory} --{flag} {damage}");
            if row["ticket"].is_empty() {
                let refusal = Scratch::new().refuses(&alone, "").stderr.replace('\n', " ");
                assert_eq!(refusal.trim(), format!("error: {}", row["reason"]));
                continue;
            }
            assert_eq!(row["reason"], "");
            for (key, value) in Scratch::new().ok(&alone).json().as_object().unwrap() {
                let cell = &row[key];
                match value {
                    Value::Null => assert_eq!(cell, ""),
                    Value::String(text) => assert_eq!(cell, text),
                    _ => assert_eq!(&serde_json::from_str::<Value>(cell).unwrap(), value),
                }
            }
        }
        let planned = rows.iter().filter(|row| !row["ticket"].is_empty()).count();
        assert!((1..8).contains(&planned), "{rows:?}");
    }
}

#[test]
fn a_switch_applies_to_every_row() {
    let rows = table("--memory 4KiB --lose 1KiB --bare --packet 51 --packet 100");
    let lengths = rows.iter().map(|row| row["packet_bytes"].parse::<u64>().unwrap());
    assert!(lengths.map(|bytes| bytes <= 51).eq([true, false]), "{rows:?}");
    assert!(rows.iter().all(|row| row["asked_bare"] == "true" && row["ticket"].contains("bare")));
}

#[test]
fn bad_tables_are_refused_before_any_row() {
    let many = |flag| format!("$(printf -- '--{flag} %d ' {{1..50}})");
    for (terms, cause) in [
        ("--size 1k --size 2k --memory 4k --tolerate 1%", "--size is given more than once"),
        ("--csv --size 1k --size lots --memory 4k --tolerate 1%", "lots"),
        ("--csv --json --size 1k --memory 4k --tolerate 1%", "cannot be used with"),
        ("--csv --size 1k --memory 4k --tolerate 1% --lose 1%", "cannot be used with"),
        (&format!("--csv {} {} {}", many("size"), many("memory"), many("flips")), "combinations"),
    ] {
        Scratch::new().refuses(&format!("streamcode plan {terms}"), cause);
    }
}
