//! The command's own files, which may lie inside the directory: its key, its state, its log. A
//! sender must not send them, and a receiver must not replace them.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use same_file::Handle;

pub(crate) struct Reserved {
    paths: Vec<PathBuf>,
    /// Those inside the directory, relative to it and in lower case. They need not exist yet.
    inside: Vec<PathBuf>,
}

impl Reserved {
    /// Reserves `paths`, and whatever files the standard streams are. The `root` must exist.
    pub(crate) fn new(root: &Path, paths: &[&Path]) -> Self {
        let standard = ["/dev/stdin", "/dev/stdout", "/dev/stderr"].map(Path::new);
        let paths: Vec<PathBuf> = paths.iter().chain(&standard).map(PathBuf::from).collect();
        let root = root.canonicalize().unwrap_or_else(|_| root.into());
        let places = paths.iter().filter_map(|path| resolved(path));
        let inside =
            places.filter_map(|place| place.strip_prefix(&root).ok().map(folded)).collect();
        Self { paths, inside }
    }

    /// Whether a path in the directory is a reserved file's, or needs a folder in its place.
    pub(super) fn has_path(&self, relative: &Path) -> bool {
        self.inside.iter().any(|reserved| folded(relative).starts_with(reserved))
    }

    /// Whether `file` is a reserved file under any name.
    pub(super) fn has_file(&self, file: &File) -> bool {
        let Ok(handle) = file.try_clone().and_then(Handle::from_file) else { return true };
        // Only regular files are opened to compare them, since opening a FIFO would wait.
        let mut regular = self.paths.iter().filter(|path| path.is_file());
        regular.any(|path| Handle::from_path(path).is_ok_and(|reserved| reserved == handle))
    }
}

/// Where a file is, or would be created.
fn resolved(path: &Path) -> Option<PathBuf> {
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..40 {
        let Ok(link) = fs::read_link(&path) else { break };
        path.set_file_name(link);
    }
    Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
}

/// Many file systems ignore case.
fn folded(path: &Path) -> PathBuf {
    path.to_string_lossy().to_lowercase().into()
}
