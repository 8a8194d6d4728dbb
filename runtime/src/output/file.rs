//! Replaces a file whole, or not at all.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::pack::packed;
use crate::{Error, Result};
use std::hash::{BuildHasher, RandomState};

/// What makes the content. It may be asked twice.
pub(super) type Content<'c> = &'c dyn Fn(&mut dyn Write) -> io::Result<()>;

static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporary_files() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a program that is interrupted: removes the files that are half written, and calls `end`
/// before another can be begun.
pub fn abandon_files(end: impl FnOnce()) {
    let files = temporary_files();
    files.iter().for_each(|path| drop(fs::remove_file(path)));
    end();
}

/// Gives `path` the content that `write` makes, compressed if its ending says so, or else leaves it
/// as it was.
///
/// # Errors
///
/// The file cannot be written.
pub fn replace_file(path: &Path, write: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let replace = || {
        let packed = packed(path, write)?;
        let write = |to: &mut dyn Write| match &packed {
            Some(bytes) => to.write_all(bytes),
            None => write(to),
        };
        let old = fs::metadata(path).ok();
        match follow_links(path)?.filter(|_| old.as_ref().is_none_or(Metadata::is_file)) {
            Some(target) => replace(&target, old.as_ref(), &write),
            // A device, a pipe or an open descriptor is written to, not replaced.
            None => write(&mut OpenOptions::new().append(true).open(path)?),
        }
    };
    replace().map_err(Error::io(path))
}

/// Where the links lead, even if nothing is there yet; `None` for a descriptor, as in `/dev/stdout`.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = fs::canonicalize(path.parent().unwrap_or(&path))?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")) {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

fn replace(target: &Path, old: Option<&Metadata>, write: Content) -> io::Result<()> {
    if let Some(old) = old {
        // Renaming asks only for the right to write the folder.
        OpenOptions::new().write(true).open(target)?;
        if old.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
    }
    let (mut file, temporary) = begin(target.parent().unwrap_or(target), old)?;
    write(&mut file)?;
    if let Some(old) = old {
        take_over(&file, old)?;
        file.sync_data()?;
    }
    drop(file);
    fs::rename(&temporary.0, target)
}

/// The path of a file that is being written. Unless that has been renamed, dropping this removes it.
struct Temporary(PathBuf);

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
        temporary_files().retain(|path| *path != self.0);
    }
}

/// A new file in `folder`, under a name that cannot be guessed. The crate `tempfile` would do it,
/// but adds seven crates to every build of bindings.
fn begin(folder: &Path, old: Option<&Metadata>) -> io::Result<(File, Temporary)> {
    let random = RandomState::new().hash_one(());
    let path = folder.join(format!(".tmp{random:016x}"));
    // Held meanwhile, so that an interrupt finds every file that exists in the list.
    let mut files = temporary_files();
    let file = create(&path, old)?;
    files.push(path.clone());
    Ok((file, Temporary(path)))
}

/// Until it is complete, a replacement is for its owner alone.
#[cfg(unix)]
fn create(path: &Path, old: Option<&Metadata>) -> io::Result<File> {
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
    OpenOptions::new()
        .write(true)
        .create_new(true)
        .mode(old.map_or(0o666, |old| old.mode() & 0o600))
        .open(path)
}

/// The old file's rights, less those of its group if the new file cannot have that group.
#[cfg(unix)]
fn take_over(file: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    let has_group = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())))
        .is_ok();
    file.set_permissions(fs::Permissions::from_mode(old.mode() & if has_group { 0o777 } else { 0o707 }))
}

#[cfg(not(unix))]
fn create(path: &Path, _: Option<&Metadata>) -> io::Result<File> {
    File::create_new(path)
}

#[cfg(not(unix))]
fn take_over(file: &File, old: &Metadata) -> io::Result<()> {
    file.set_permissions(old.permissions())
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn a_half_written_file_is_no_more_open_than_its_target_and_is_listed() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("secret.stp");
        fs::write(&target, "old").unwrap();
        fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        let write = |to: &mut dyn Write| {
            let ours = temporary_files().iter().find(|path| path.starts_with(folder.path())).cloned();
            assert_eq!(mode(&ours.unwrap()), 0o600);
            to.write_all(b"new")
        };
        replace_file(&target, &write).unwrap();
        assert_eq!((mode(&target), fs::read_dir(folder.path()).unwrap().count()), (0o640, 1));
    }

    #[test]
    fn a_write_that_fails_or_panics_leaves_only_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("model.stp");
        fs::write(&target, "old").unwrap();
        assert!(replace_file(&target, &|_| Err(io::Error::other("the disk is full"))).is_err());
        assert!(std::panic::catch_unwind(|| replace_file(&target, &|_| panic!("a fault"))).is_err());
        assert_eq!(fs::read_to_string(&target).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
