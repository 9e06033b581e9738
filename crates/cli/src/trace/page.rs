//! The page: one file that holds its style, its script and its data.

use std::path::Path;

use serde_json::Value;

use crate::failure::{Result, refuse};
use crate::files::{Output, is_same_place};

/// Where the page will go. It is opened before the decode, which may be impossible to repeat.
pub(crate) struct Page(Output);

impl Page {
    /// Opens `path`, unless it is no regular file, or is one of the command's `other_files`.
    pub(crate) fn create<'a>(
        path: &Path,
        other_files: impl Iterator<Item = &'a Path>,
    ) -> Result<Self> {
        let standard_streams = ["/dev/stdin", "/dev/stdout"].map(Path::new);
        if let Some(other) =
            other_files.chain(standard_streams).find(|other| is_same_place(path, other))
        {
            refuse!("the trace `{}` and `{}` are the same file", path.display(), other.display());
        }
        let output = Output::create(path, &[])?;
        if !output.is_staged() {
            refuse!("the trace must be a regular file, which {output} is not");
        }
        Ok(Self(output))
    }

    /// Writes a page that replays each of these [finished](super::Recording::finish) recordings.
    pub(crate) fn write(self, recordings: &[Value]) -> Result {
        self.0.put(render(recordings).as_bytes())?;
        self.0.finish()
    }
}

fn render(recordings: &[Value]) -> String {
    // With no `<` in the data, no name can close its element or open a comment.
    let data = serde_json::to_string(recordings).expect("values always serialise");
    let data = data.replace('<', "\\u003c");
    // The data goes in last, so that a name which spells a placeholder stays as it is.
    include_str!("page.html")
        .replacen("/* STYLE */", include_str!("page.css"), 1)
        .replacen("/* SCRIPT */", include_str!("page.js"), 1)
        .replacen("\"DATA\"", &data, 1)
}
