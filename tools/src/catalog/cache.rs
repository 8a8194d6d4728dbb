//! Compiled schemas in the user's cache folder. An entry is named by a digest of all that went into it,
//! and starts with a digest of its content, so one that is stale or damaged is never used. Whatever
//! goes wrong here only costs time.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use etcetera::BaseStrategy;
use express_interpreter::Compiled;
use express_runtime::Schema;
use ring::digest::{Context, Digest, SHA256, SHA256_OUTPUT_LEN};

/// A smaller schema is read in a few milliseconds, and a larger file is none.
const SIZES: std::ops::Range<u64> = 64 << 10..256 << 20;
const MOST_ENTRIES: usize = 32;

#[derive(PartialEq)]
pub struct Entry {
    folder: PathBuf,
    name: String,
}

fn digest(parts: &[&[u8]]) -> Digest {
    let mut context = Context::new(&SHA256);
    for part in parts {
        context.update(&part.len().to_le_bytes());
        context.update(part);
    }
    context.finish()
}

pub fn hex(digest: Digest) -> String {
    digest.as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Entry {
    /// For the file as it is now, with its profile. `settings` is all else that the result depends on.
    pub fn of(file: &Path, settings: &str) -> Option<Entry> {
        let is_off = std::env::var_os("EXPRESSGEN_NO_CACHE").is_some_and(|value| !value.is_empty());
        fs::metadata(file).ok().filter(|file| !is_off && file.is_file() && SIZES.contains(&file.len()))?;
        let program = fs::metadata(std::env::current_exe().ok()?).ok()?;
        let build = (env!("CARGO_PKG_VERSION"), program.len(), program.modified().ok()?);
        let beside = Some(file.with_extension("toml")).filter(|beside| beside.is_file());
        let context = format!("{build:?} {file:?} {beside:?} {settings}");
        let profile = beside.map(fs::read).transpose().ok()?.unwrap_or_default();
        let key = digest(&[context.as_bytes(), &fs::read(file).ok()?, &profile]);
        Some(Entry {
            folder: etcetera::choose_base_strategy().ok()?.cache_dir().join("expressgen"),
            name: hex(key),
        })
    }

    pub fn read(&self) -> Option<Arc<Schema>> {
        let bytes = fs::read(self.folder.join(&self.name)).ok()?;
        let (seal, packed) = bytes.split_at_checked(SHA256_OUTPUT_LEN)?;
        (seal == self.seal(packed).as_ref()).then(|| Compiled::unpack(packed))?
    }

    fn seal(&self, packed: &[u8]) -> Digest {
        digest(&[self.name.as_bytes(), packed])
    }

    pub fn write(&self, compiled: &Compiled) -> std::io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
        let packed = compiled.pack();
        file.write_all(self.seal(&packed).as_ref())?;
        file.write_all(&packed)?;
        file.persist(self.folder.join(&self.name))?;
        self.remove_oldest()
    }

    fn remove_oldest(&self) -> std::io::Result<()> {
        let dated = |entry: fs::DirEntry| Some((entry.metadata().ok()?.modified().ok()?, entry.path()));
        let mut entries = Vec::from_iter(fs::read_dir(&self.folder)?.flatten().filter_map(dated));
        entries.sort();
        entries.iter().rev().skip(MOST_ENTRIES).try_for_each(|(_, path)| fs::remove_file(path))
    }
}
