//! From a store to a file. Nothing is written unless all of it can be.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::store::InstanceId;
use crate::threads::Threads;
use crate::{Error, Finding, Findings, Format, Kind, Result, Schema, Store, json, part21};

/// How to write.
#[derive(Debug, Clone, Default)]
pub struct WriteOptions {
    format: Option<Format>,
    pub(crate) edition_3: bool,
    force: bool,
    threads: Threads,
}

impl WriteOptions {
    /// The format that the file's name suggests, edition 2 where it suffices, and no loss.
    pub fn new() -> Self {
        Self::default()
    }

    /// The format, whatever the file is called. A stream gets Part 21 unless this is set.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Writes Part 21 edition 3, with text as UTF-8 rather than `\X2\` escapes.
    pub fn edition_3(mut self, edition_3: bool) -> Self {
        self.edition_3 = edition_3;
        self
    }

    /// Writes even what loses data. The losses are then among the findings that are returned.
    pub fn force(mut self, force: bool) -> Self {
        self.force = force;
        self
    }

    /// Whether large models are written on all cores. The result is the same either way.
    pub fn parallel(mut self, parallel: bool) -> Self {
        self.threads = Threads(parallel);
        self
    }
}

/// Text on its way to a file. An error among its findings is something that it does not carry.
#[derive(Default)]
pub(crate) struct Output {
    pub blocks: Vec<String>,
    pub findings: Findings,
}

impl Output {
    /// Adds the text of every instance, which `write` appends to the string that it is given.
    pub fn instances(
        &mut self,
        store: &Store,
        options: &WriteOptions,
        write: impl Fn(&mut dyn Iterator<Item = InstanceId>, &mut String, &mut Findings) + Sync + Send,
    ) {
        let blocks = options.threads.map(store.blocks(1 << 13), |block| {
            let (mut text, mut findings) = (String::with_capacity(block.len() * 96), Findings::default());
            write(&mut store.ids_in(block), &mut text, &mut findings);
            (text, findings)
        });
        for (text, findings) in blocks {
            self.blocks.push(text);
            self.findings.append(findings);
        }
    }

    fn write_to(&self, writer: &mut dyn Write) -> io::Result<()> {
        self.blocks.iter().try_for_each(|block| writer.write_all(block.as_bytes()))?;
        writer.flush()
    }
}

impl Store {
    /// Writes STEP-JSON if the name ends in `.json`, else Part 21, and returns any warnings.
    ///
    /// The file is written under a temporary name and then renamed, so a failed write leaves the
    /// old file whole.
    ///
    /// # Errors
    ///
    /// The file cannot be written, or it would lose data ([`Error::Loss`]).
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Findings> {
        self.write_with(path, &WriteOptions::new())
    }

    /// [`Store::write`], with options.
    ///
    /// # Errors
    ///
    /// As for [`Store::write`].
    pub fn write_with(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Findings> {
        let path = path.as_ref();
        let output = self.render(options.format.unwrap_or_else(|| Format::of_path(path)), options)?;
        replace_file(path, &|file| output.write_to(file))?;
        Ok(output.findings)
    }

    /// Writes to a stream, and returns any warnings.
    ///
    /// # Errors
    ///
    /// As for [`Store::write`].
    pub fn write_to(&self, mut writer: impl Write, options: &WriteOptions) -> Result<Findings> {
        let output = self.render(options.format.unwrap_or(Format::Part21), options)?;
        output.write_to(&mut writer)?;
        Ok(output.findings)
    }

    /// The text of a file in `format`.
    ///
    /// # Errors
    ///
    /// It would lose data ([`Error::Loss`]).
    pub fn to_text(&self, format: Format) -> Result<String> {
        Ok(self.render(format, &WriteOptions::new())?.blocks.concat())
    }

    fn render(&self, format: Format, options: &WriteOptions) -> Result<Output> {
        let mut output = Output { findings: self.unread.clone(), ..Output::default() };
        if !self.header.signatures.is_empty() {
            let message = "the signature is left out, since it does not fit the rewritten file";
            output.findings.push(Finding::warning(Kind::Header, message));
        }
        match format {
            Format::Part21 => part21::write(self, options, &mut output),
            Format::Json => json::write(self, options, &mut output),
        }
        if output.findings.error_count() > 0 && !options.force {
            return Err(Error::Loss(output.findings));
        }
        Ok(output)
    }

    /// The header's schemas, unless the model's own is wider and may hold what they do not have.
    pub(crate) fn schemas_to_write(&self) -> Vec<String> {
        let own = self.schema.name();
        let narrower = |named: &String| self.schema.accepts(named) && Schema::name_in(named) != own;
        if self.header.schemas.iter().all(narrower) {
            vec![own.to_uppercase()]
        } else {
            self.header.schemas.clone()
        }
    }
}

/// Gives `path` the content that `write` makes, or else leaves it as it was.
///
/// # Errors
///
/// The file cannot be written.
pub fn replace_file(path: &Path, write: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let replace = || {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A device or a pipe must be written to, not replaced.
            return write(&mut fs::OpenOptions::new().write(true).open(path)?);
        }
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(&target);
        let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
        write(file.as_file_mut())?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
            file.as_file().sync_data()?;
        }
        file.persist(&target).map(drop).map_err(|error| error.error)
    };
    replace().map_err(Error::io(path))
}
