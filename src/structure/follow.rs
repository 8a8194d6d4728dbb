//! Finds the file that another names, in the folder of the file that the user gave or below it.

use std::fs;
use std::path::{Component, Path, PathBuf};

/// Where a file is, and the folder that it may lead no further than. Both have no links in them.
#[derive(Clone)]
pub(super) struct Place {
    pub path: PathBuf,
    bound: PathBuf,
}

impl Place {
    /// `None` for what is no ordinary file, such as a pipe.
    pub fn given(path: &Path) -> Option<Place> {
        let path = fs::canonicalize(path).ok().filter(|path| path.is_file())?;
        Some(Place { bound: path.parent()?.to_owned(), path })
    }

    /// The file that this one calls `name`, or why it is not read.
    pub fn find(&self, name: &str) -> Result<Place, &'static str> {
        const OUTSIDE: &str = "is outside the assembly's folder, and was not read";
        let name = name.trim().replace('\\', "/");
        let mut path = self.path.parent().unwrap_or(&self.bound).to_owned();
        for component in Path::new(&name).components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir if path != self.bound => drop(path.pop()),
                // A colon is that of a drive or a URL.
                Component::Normal(part) if !name.contains(':') => path = in_any_case(&path, part.as_ref()),
                _ => return Err(OUTSIDE),
            }
        }
        let path = fs::canonicalize(path).ok().filter(|path| path.is_file()).ok_or("is missing")?;
        if path.starts_with(&self.bound) {
            Ok(Place { path, bound: self.bound.clone() })
        } else {
            Err(OUTSIDE)
        }
    }
}

/// Names that were written on Windows need not have the letter case of their files.
fn in_any_case(folder: &Path, name: &Path) -> PathBuf {
    let exact = folder.join(name);
    let lower = name.to_string_lossy().to_lowercase();
    if exact.exists() {
        return exact;
    }
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut alike = entries.filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == lower);
    alike.next().filter(|_| alike.next().is_none()).map_or(exact, |entry| entry.path())
}
