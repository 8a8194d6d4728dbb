//! Which endings of a name ask for gzip or zip.

use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub(crate) enum Packing {
    Gzip,
    Zip,
}

/// How a file of this name is compressed, and the name of what is in it.
pub(crate) fn packing(path: &Path) -> Option<(Packing, PathBuf)> {
    let (packing, ending) = match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "gz" => (Packing::Gzip, ""),
        "zip" => (Packing::Zip, ""),
        "stpz" => (Packing::Zip, "stp"),
        "ifczip" => (Packing::Zip, "ifc"),
        _ => return None,
    };
    Some((packing, path.with_extension(ending)))
}

/// `a.json` for `a.json.gz`, and `a.stp` for `a.stpZ`.
pub fn unpacked_name(path: &Path) -> PathBuf {
    packing(path).map_or_else(|| path.to_owned(), |(_, inner)| inner)
}
