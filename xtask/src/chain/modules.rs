//! No top-level module uses one that uses it, and `stream` keeps to its layers.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use super::source::{tokens, without_tests};

/// Each uses only those on earlier lines.
const STREAM_LAYERS: [&[&str]; 4] =
    [&["base"], &["engine"], &["packet", "product", "reed_muller"], &["api"]];

/// Each top-level module, and the others that it uses.
type Uses = BTreeMap<String, BTreeSet<String>>;

/// The first name of every path from the crate's root, in a file `depth` modules below it.
fn names_from_root(source: &str, depth: usize) -> Vec<&str> {
    let tokens = tokens(without_tests(source));
    let climb = ["super", ":", ":"].repeat(depth);
    let mut names = Vec::new();
    for start in 0..tokens.len() {
        let path = &tokens[start..];
        match path.strip_prefix(&["crate", ":", ":"]).or(path.strip_prefix(&climb[..])) {
            Some(["{", list @ ..]) => names.extend(first_names(list)),
            Some([name, ..]) => names.push(*name),
            _ => {}
        }
    }
    names
}

/// The first name of each item of a list in braces, given from just inside them.
fn first_names<'a>(list: &[&'a str]) -> Vec<&'a str> {
    let mut names = vec![list[0]];
    let mut nesting = 0;
    for pair in list.windows(2) {
        match pair[0] {
            "{" => nesting += 1,
            "}" if nesting == 0 => break,
            "}" => nesting -= 1,
            "," if nesting == 0 && pair[1] != "}" => names.push(pair[1]),
            _ => {}
        }
    }
    names
}

/// The module that a name at the root stands for: itself, or the one that it is re-exported from.
fn module_of<'a>(name: &'a str, root: &[&'a str]) -> Option<&'a str> {
    let is_module = |name: &str| root.windows(2).any(|pair| pair == ["mod", name]);
    let mut statements = root.split(|&token| token == ";").filter(|it| it.contains(&name));
    let source = statements.find_map(|it| it.iter().skip_while(|&&token| token != "use").nth(1));
    [Some(name), source.copied()].into_iter().flatten().find(|name| is_module(name))
}

fn visit(path: &Path, depth: usize, see: &mut dyn FnMut(&str, usize)) {
    if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|entry| visit(&entry.unwrap().path(), depth + 1, see));
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        see(&fs::read_to_string(path).unwrap(), depth - usize::from(path.ends_with("mod.rs")));
    }
}

fn uses(root_file: &str) -> Uses {
    let root_file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates").join(root_file);
    let root = fs::read_to_string(&root_file).unwrap();
    let root = tokens(&root);
    let mut uses = Uses::new();
    for entry in fs::read_dir(root_file.parent().unwrap()).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        let used = uses.entry(module.into()).or_default();
        visit(&path, 1, &mut |source, depth| {
            let names = names_from_root(source, depth).into_iter();
            let modules = names.filter_map(|name| module_of(name, &root));
            used.extend(modules.filter(|&other| other != module).map(String::from));
        });
    }
    uses
}

/// The modules that are in a cycle, or use one.
fn tangled(mut uses: Uses) -> Vec<String> {
    let is_free = |used: &BTreeSet<String>, uses: &Uses| used.iter().all(|m| !uses.contains_key(m));
    while let Some((free, _)) = uses.iter().find(|(_, used)| is_free(used, &uses)) {
        uses.remove(&free.clone());
    }
    uses.into_keys().collect()
}

#[test]
fn no_module_uses_one_that_uses_it() {
    for (root, early, late) in [
        ("stream/src/lib.rs", "base", "api"),
        ("adversary/src/lib.rs", "jam", "lower_bound"),
        ("cli/src/main.rs", "args", "commands"),
    ] {
        let mut uses = uses(root);
        assert_eq!(tangled(uses.clone()), [""; 0], "{uses:#?}");
        uses.get_mut(early).unwrap().insert(late.into());
        assert!(tangled(uses).contains(&early.into()), "the test is blind to {root}");
    }
}

#[test]
fn stream_keeps_to_its_layers() {
    let layer = |module: &str| STREAM_LAYERS.iter().position(|layer| layer.contains(&module));
    for (module, used) in uses("stream/src/lib.rs").iter().filter(|(module, _)| *module != "lib") {
        assert!(layer(module).is_some(), "{module} has no layer");
        for other in used {
            assert!(layer(other) < layer(module), "{module} uses {other}");
        }
    }
}

#[test]
fn every_way_to_name_a_module_is_seen() {
    let source =
        "use crate::a::X; use crate::{b::{Y, Z}, Plan,}; // crate::no\n super::super::c::f()";
    assert_eq!(names_from_root(source, 2), ["a", "b", "Plan", "c"]);
    let root = tokens("mod a; mod api; pub use api::plan::{Plan, Scheme}; pub use rand;");
    assert_eq!(
        ["a", "Plan", "rand"].map(|name| module_of(name, &root)),
        [Some("a"), Some("api"), None]
    );
}
