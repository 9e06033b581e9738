//! Just enough of Rust's syntax to see what a file imports.

/// The names of a path, such as `["crate", "error", "Error"]`.
pub(super) type Names = Vec<String>;

/// A path that a file mentions.
#[derive(Debug, PartialEq)]
pub(super) struct Mention {
    pub(super) path: Names,
    /// The name that a `use` declaration gives to the path.
    pub(super) alias: Option<String>,
    /// Whether that declaration is `pub`, however restricted.
    pub(super) is_reexport: bool,
}

/// Names, and single marks of punctuation. Comments are left out, since docs may link anywhere.
pub(super) fn tokens(source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    for line in source.lines() {
        let mut rest = line.split("//").next().unwrap().trim_start();
        while let Some(first) = rest.chars().next() {
            let name_end = rest.find(|c| !is_in_name(c)).unwrap_or(rest.len());
            let (token, after) = rest.split_at(name_end.max(first.len_utf8()));
            tokens.push(token);
            rest = after.trim_start();
        }
    }
    tokens
}

/// The source before its inline module of tests, which may use anything.
pub(super) fn without_tests(source: &str) -> &str {
    source.split("#[cfg(test)]\nmod tests {").next().unwrap()
}

/// Every item of a `use` declaration, and every other path of two names or more.
pub(super) fn mentions(tokens: &[&str]) -> Vec<Mention> {
    let (mut mentions, mut at) = (Vec::new(), 0);
    while at < tokens.len() {
        let mut rest = &tokens[at..];
        match rest {
            ["use", next, ..] if *next != "<" => {
                let is_reexport = matches!(tokens[..at].last(), Some(&("pub" | ")")));
                rest = &rest[1..];
                read_tree(&mut rest, Names::new(), &mut |path, alias| {
                    mentions.push(Mention { path, alias: Some(alias), is_reexport });
                });
            }
            [name, ":", ":", ..] if name.starts_with(is_in_name) => {
                let path = read_path(&mut rest, Names::new());
                mentions.push(Mention { path, alias: None, is_reexport: false });
            }
            _ => rest = &rest[1..],
        }
        at = tokens.len() - rest.len();
    }
    mentions
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Moves the names at the front of `rest` to the end of `path`.
fn read_path(rest: &mut &[&str], mut path: Names) -> Names {
    while let [name, after @ ..] = *rest
        && name.starts_with(is_in_name)
    {
        path.push((*name).into());
        let more = after.strip_prefix(&[":", ":"]);
        *rest = more.unwrap_or(after);
        if more.is_none() {
            break;
        }
    }
    path
}

/// Reads one tree of a `use` declaration, and reports the path and alias of each leaf.
fn read_tree(rest: &mut &[&str], prefix: Names, leaf: &mut dyn FnMut(Names, String)) {
    let mut path = read_path(rest, prefix);
    if path.len() > 1 && path.ends_with(&["self".into()]) {
        path.pop();
    }
    match *rest {
        ["{", ..] => {
            while let ["{" | ",", after @ ..] = *rest {
                *rest = after;
                if !rest.starts_with(&["}"]) {
                    read_tree(rest, path.clone(), leaf);
                }
            }
            *rest = rest.strip_prefix(&["}"]).unwrap_or(rest);
        }
        ["as", alias, after @ ..] | [alias @ "*", after @ ..] => {
            *rest = after;
            leaf(path, (*alias).into());
        }
        _ => {
            if let Some(alias) = path.last().cloned() {
                leaf(path, alias);
            }
        }
    }
}

#[test]
fn every_form_of_import_is_read() {
    let source = "pub(crate) use a::{self, b::{C, D as E,}, f::*}; // use no::No;\n\
                  fn g() -> impl T + use<> { $crate::h::i::<u8>() }";
    let found: Vec<_> = mentions(&tokens(source))
        .into_iter()
        .map(|it| format!("{} {:?} {}", it.path.join("/"), it.alias, it.is_reexport))
        .collect();
    let expected = [
        r#"a Some("a") true"#,
        r#"a/b/C Some("C") true"#,
        r#"a/b/D Some("E") true"#,
        r#"a/f Some("*") true"#,
        "crate/h/i None false",
    ];
    assert_eq!(found, expected);
}
