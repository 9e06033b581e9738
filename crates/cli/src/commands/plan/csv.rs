//! Plans as a table: a row for each combination of terms, under the keys of the JSON object.

use serde_json::{Map, Value};
use streamcode_stream::AnyPlan;

use super::json::Record;
use super::sweep::Sweep;
use crate::args::Terms;
use crate::console;
use crate::failure::{Failure, Result};

/// Prints each row as soon as `find` has planned it.
pub(super) fn print(sweep: &Sweep, find: impl Fn(&Terms) -> Result<AnyPlan>) -> Result {
    // Every row has the same flags, so a conflict among them is the command's and not a row's.
    sweep.combinations().take(1).try_for_each(|first| first?.0.check())?;
    let keys = keys();
    let asked = sweep.flags().map(|flag| format!("asked_{}", flag.replace('-', "_")));
    print_row(keys.iter().cloned().chain(["reason".to_owned()]).chain(asked))?;
    for combination in sweep.combinations() {
        let (terms, asked) = combination?;
        let (fields, reason) = match find(&terms) {
            Ok(plan) => (fields(&Record::new(&plan)), String::new()),
            Err(Failure::Refused(reason)) => (Map::new(), reason.replace('\n', " ")),
            Err(failure) => return Err(failure),
        };
        let cells = keys.iter().map(|key| match fields.get(key) {
            None | Some(Value::Null) => String::new(),
            Some(Value::String(text)) => text.clone(),
            Some(value) => value.to_string(),
        });
        print_row(cells.chain([reason]).chain(asked))?;
    }
    Ok(())
}

fn fields(record: &Record) -> Map<String, Value> {
    match serde_json::to_value(record) {
        Ok(Value::Object(fields)) => fields,
        _ => unreachable!("a record is a plain struct"),
    }
}

/// The keys in the order in which `--json` prints them. A `Map` has them in alphabetical order.
fn keys() -> Vec<String> {
    let record = Record::default();
    let text = serde_json::to_string(&record).expect("plain records always serialise");
    let mut keys: Vec<String> = fields(&record).into_iter().map(|(key, _)| key).collect();
    keys.sort_by_key(|key| text.find(&format!("\"{key}\":")));
    keys
}

/// Quotes cells as RFC 4180 does.
fn print_row(cells: impl Iterator<Item = String>) -> Result {
    let quoted = cells.map(|cell| match cell.contains([',', '"', '\n', '\r']) {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell,
    });
    console::print(quoted.collect::<Vec<_>>().join(","))
}
