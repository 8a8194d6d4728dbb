//! Writes a site into a folder, which may hold an earlier one, and other files.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use express_sema::Schema;
use rayon::prelude::*;

use crate::Error;

/// How the names of the files start that stand for a declaration.
const KINDS: [&str; 6] = ["constant.", "entity.", "function.", "rule.", "schema.", "type."];

/// Writes the [`site`](super::site) of a schema into a folder, and returns the number of its files. An earlier site
/// there is replaced.
///
/// # Errors
///
/// A file cannot be written, or one of that name is there and is no part of an earlier site.
pub fn write_site(schema: &Schema, folder: &Path) -> Result<usize, Error> {
    let files = super::site(schema).map_err(Error::cannot)?;
    let front = folder.join("index.html");
    if fs::read_to_string(&front)
        .is_ok_and(|page| page.contains("<meta name=\"generator\" content=\"expressgen\">"))
    {
        let kept = HashSet::<&str>::from_iter(files.iter().map(|file| file.0.as_str()));
        for entry in fs::read_dir(folder).map_err(|error| Error::io(folder, error))?.flatten() {
            let name = entry.file_name().into_string().unwrap_or_default();
            let is_page = KINDS.iter().any(|kind| name.starts_with(kind))
                && (name.ends_with(".html") || name.ends_with(".svg"));
            if is_page && !kept.contains(name.as_str()) {
                fs::remove_file(entry.path()).map_err(|error| Error::io(&entry.path(), error))?;
            }
        }
    } else if let Some(taken) = files.iter().map(|file| folder.join(&file.0)).find(|path| path.exists()) {
        return Err(Error::cannot(format!(
            "{} is no part of an earlier site, and is not replaced",
            taken.display()
        )));
    }
    fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
    // The front page first, so that a site which was cut short can be replaced.
    for part in [&files[..1], &files[1..]] {
        part.par_iter().try_for_each(|(name, text)| {
            fs::write(folder.join(name), text).map_err(|error| Error::io(&folder.join(name), error))
        })?;
    }
    Ok(files.len())
}
