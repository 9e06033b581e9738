//! No file uses an item from a file that uses one of its own, directly or through others.
//!
//! A name counts for the file that defines it, whatever re-exports it passes through. So a `mod.rs`
//! may declare and re-export its children freely, but may not both use them and define what they use.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use super::source::{Mention, Names, mentions, tokens, without_tests};

/// The folders under `crates/` whose files must form no cycle: whole crates, or modules of them.
const CHECKED: &[&str] = &[
    "adversary/src/lower_bound",
    "adversary/src/trial",
    "codes/src", //
    "field/src",
    "ldc/src",
    "stream/src/api",
    "stream/src/base",
    "stream/src/engine",
    "stream/src/packet",
    "stream/src/product",
    "stream/src/reed_muller",
    "adversary/src",
];

/// Folders whose files may use each other. Each counts as one file.
const UNSPLIT: &[&str] = &["codes/src/binary"];

/// One crate: what each module's file mentions, by the module's path from the root.
struct Crate(BTreeMap<Names, Vec<Mention>>);

/// Each file, and the others that it uses.
type Uses = BTreeMap<Names, BTreeSet<Names>>;

impl Crate {
    fn read(source_folder: &Path) -> Self {
        let mut modules = Self(BTreeMap::new());
        modules.read_folder(source_folder, &[]);
        modules
    }

    fn read_folder(&mut self, folder: &Path, module: &[String]) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            let child = [module, &[name.into()]].concat();
            if path.is_dir() {
                self.read_folder(&path, &child);
            } else if path.extension().is_some_and(|it| it == "rs") && name != "tests" {
                let is_root = ["mod", "lib", "main"].contains(&name);
                let source = fs::read_to_string(&path).unwrap();
                self.add(if is_root { module.to_vec() } else { child }, &source);
            }
        }
    }

    fn add(&mut self, module: Names, source: &str) {
        let tokens = tokens(without_tests(source));
        let mut mentions = mentions(&tokens);
        // A file that names its own re-export again also uses that item.
        let is_used = |name: &str| {
            let elsewhere = tokens.split(|&token| token == ";").filter(|it| !it.contains(&"use"));
            elsewhere.filter(|it| !it.ends_with(&["mod", name])).any(|it| it.contains(&name))
        };
        for mention in &mut mentions {
            mention.is_reexport &= !mention.alias.as_deref().is_some_and(is_used);
        }
        self.0.insert(module, mentions);
    }

    /// The module that defines what `path` names in `module`. For another crate's item, that is the
    /// last module on the way to it.
    fn resolve(&self, module: &[String], path: &[String]) -> Names {
        let (mut module, mut path) = (module.to_vec(), path.to_vec());
        let mut followed = BTreeSet::new();
        while !path.is_empty() {
            let name = path.remove(0);
            let child = [&module[..], std::slice::from_ref(&name)].concat();
            let gives_name = |it: &&Mention| it.alias.as_ref() == Some(&name) && it.path[0] != name;
            match name.as_str() {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ => match self.0.get(&module).into_iter().flatten().find(gives_name) {
                    // An inline module that imports from its own file would lead back here forever.
                    Some(import) if followed.insert(child) => {
                        path = [&import.path[..], &path].concat();
                    }
                    _ => break,
                },
            }
        }
        module
    }

    /// The imports among the files inside the module `within`, with each of `unsplit` as one file.
    fn uses(&self, within: &[String], unsplit: &[Names]) -> Uses {
        let file = |module: &Names| {
            unsplit.iter().find(|folder| module.starts_with(folder)).unwrap_or(module).clone()
        };
        let mut uses = Uses::new();
        for (module, mentions) in self.0.iter().filter(|(module, _)| module.starts_with(within)) {
            // `use super::child;` only shortens later paths, and `use super::*` takes everything.
            let is_item = |mention: &&Mention| {
                let target = self.resolve(module, &mention.path);
                !mention.is_reexport
                    && (mention.alias.as_deref() == Some("*")
                        || target.last() != mention.path.last())
            };
            let used = mentions.iter().filter(is_item).map(|it| self.resolve(module, &it.path));
            let others = used.map(|other| file(&other)).filter(|other| *other != file(module));
            uses.entry(file(module)).or_default().extend(others);
        }
        uses
    }
}

/// A shortest cycle through each file that is in one, written as `a → b → a`.
fn cycles(uses: &Uses) -> Vec<String> {
    let cycle_through = |start: &Names| {
        let (mut paths, mut seen) = (vec![vec![start]], BTreeSet::new());
        for index in 0.. {
            let path = paths.get(index)?.clone();
            for next in uses.get(*path.last()?).into_iter().flatten() {
                let longer = [&path[..], &[next]].concat();
                if next == start {
                    let names: Vec<_> = longer.iter().map(|module| module.join("::")).collect();
                    return Some(names.join(" → "));
                }
                paths.extend(seen.insert(next).then_some(longer));
            }
        }
        None
    };
    uses.keys().filter_map(cycle_through).collect()
}

/// The source folder of the crate, and the module, that a folder under `crates/` stands for.
fn locate(folder: &str) -> (&str, Names) {
    let (source, module) = folder.split_at(folder.find("/src").unwrap() + "/src".len());
    (source, module.split('/').skip(1).map(String::from).collect())
}

#[test]
fn no_file_uses_one_that_uses_it() {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates");
    let mut faults = Vec::new();
    for folder in CHECKED {
        let (source, within) = locate(folder);
        let unsplit = UNSPLIT.iter().map(|folder| locate(folder)).filter(|it| it.0 == source);
        let unsplit: Vec<_> = unsplit.map(|(_, module)| module).collect();
        let uses = Crate::read(&crates.join(source)).uses(&within, &unsplit);
        assert!(uses.values().any(|used| !used.is_empty()), "the test is blind to {folder}");
        faults.extend(cycles(&uses).iter().map(|cycle| format!("{source}: {cycle}")));
    }
    assert!(faults.is_empty(), "imports form cycles:\n{}", faults.join("\n"));
}

#[test]
fn a_cycle_is_found_through_reexports() {
    let cycles_with = |parent: &str, second: &str| {
        let mut modules = Crate(BTreeMap::new());
        modules.add(vec![], "mod a; mod b; pub use a::First; pub use b::Second;");
        modules.add(vec!["a".into()], &format!("mod inner; pub use inner::First; {parent}"));
        modules.add(vec!["a".into(), "inner".into()], "use crate::Second; use super::Shared;");
        modules.add(vec!["b".into()], second);
        cycles(&modules.uses(&[], &[]))
    };
    assert_eq!(cycles_with("", ""), [""; 0]);
    assert_eq!(cycles_with("", "use crate::First;")[0], "a::inner → b → a::inner");
    assert_eq!(cycles_with("", "use crate::a; fn f(_: a::First) {}")[1], "b → a::inner → b");
    assert_eq!(cycles_with("struct Shared(First);", "")[0], "a → a::inner → a");
}
