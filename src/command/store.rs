//! `expressgen schemas`: the user's own folder of schemas. It holds plain copies of their files.

use std::fs;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;
use express_sema::published::Published;
use express_sema::{Loader, SchemaSummary, schema_files};

use crate::outcome::{Failure, Outcome, Status, count};
use crate::search::summaries_in;
use crate::{fetch, output};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the stored schemas, and the published ones that can be fetched
    List,
    /// Store copies of schema files, with their profiles
    Add {
        /// Files, or folders of them
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Download published schemas, and store them
    Fetch(fetch::Arguments),
    /// Remove stored schemas
    Remove {
        /// As `schemas list` gives them
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
}

pub fn folder() -> Option<PathBuf> {
    Some(etcetera::choose_base_strategy().ok()?.data_dir().join("expressgen").join("schemas"))
}

pub fn run(command: &Command) -> Outcome {
    let store = Store(folder().ok_or_else(|| Failure::cannot("there is no home folder; set XDG_DATA_HOME"))?);
    match command {
        Command::List => store.list(),
        Command::Add { paths } => store.add(paths),
        Command::Fetch(arguments) => fetch::run(arguments, &store),
        Command::Remove { names } => store.remove(names),
    }
    .map(|()| Status::Done)
}

pub struct Store(PathBuf);

/// A file on its way into the store.
pub struct Entry {
    pub name: String,
    pub content: Vec<u8>,
    pub profile: Option<Vec<u8>>,
}

fn failure(path: &Path) -> impl Fn(std::io::Error) -> Failure {
    move |error| Failure::io(path, error)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn remove_if_there(path: &Path) -> Result<(), Failure> {
    if path.exists() { fs::remove_file(path).map_err(failure(path)) } else { Ok(()) }
}

impl Store {
    pub fn file(&self, name: &str) -> PathBuf {
        self.0.join(format!("{name}.exp"))
    }

    fn list(&self) -> Result<(), Failure> {
        let stored = summaries_in(&self.0);
        let width = stored.iter().map(|summary| stem(&summary.path).len()).max().unwrap_or(0);
        let mut text = format!("{} in {}\n", count(stored.len(), "schema"), self.0.display());
        for summary in &stored {
            text += &format!(
                "  {:width$}  {} ({})\n",
                stem(&summary.path),
                summary.schema,
                count(summary.entity_count(), "entity")
            );
        }
        let editions = Published::all().iter().flat_map(|published| &published.editions);
        let missing: Vec<_> =
            editions.map(|edition| edition.name.as_str()).filter(|name| !self.file(name).exists()).collect();
        if !missing.is_empty() {
            text += &format!("`expressgen schemas fetch` can get: {}\n", missing.join(" "));
        }
        output::write(None, text)
    }

    /// Nothing is stored unless every file parses.
    fn add(&self, paths: &[PathBuf]) -> Result<(), Failure> {
        let mut files = Vec::new();
        for path in paths {
            let found = if path.is_dir() { schema_files(path) } else { vec![path.clone()] };
            if found.is_empty() {
                return Err(Failure::cannot(format!("{} has no schema in it", path.display())));
            }
            files.extend(found);
        }
        files.iter().fold(Loader::new(), Loader::file).parse()?;
        let mut entries: Vec<(Entry, String)> = Vec::new();
        for file in &files {
            let Some(summary) = SchemaSummary::in_file(file).into_iter().next() else { continue };
            let read = |path: &Path| fs::read(path).map_err(failure(path));
            let content = read(file)?;
            let profile = file.with_extension("toml");
            let profile = profile.is_file().then(|| read(&profile)).transpose()?;
            if entries.iter().all(|(entry, _)| entry.content != content) {
                let name =
                    self.name_for(&summary, |name| entries.iter().any(|(entry, _)| entry.name == name));
                entries.push((Entry { name, content, profile }, summary.schema));
            }
        }
        entries.iter().try_for_each(|(entry, schema)| self.put(entry, schema))
    }

    /// That of a published edition, or the file's stem, or the schema's name: the first that would
    /// not replace another schema.
    fn name_for(&self, summary: &SchemaSummary, is_taken: impl Fn(&str) -> bool) -> String {
        let edition = summary.edition().map(|edition| edition.name.clone());
        let is_reserved = |name: &str| {
            Published::all().iter().flat_map(|published| &published.editions).any(|other| other.name == name)
                && edition.as_deref() != Some(name)
        };
        let is_free = |name: &String| {
            let file = self.file(name);
            let is_ours = !file.exists()
                || SchemaSummary::in_file(&file).iter().any(|old| old.schema == summary.schema);
            is_ours && !is_taken(name) && !is_reserved(name)
        };
        let stem = Some(stem(&summary.path).replace(['-', '.', ' '], "_"))
            .filter(|stem| !stem.is_empty() && stem.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_'));
        let numbered = (2..).map(|number| format!("{}_{number}", summary.schema));
        let mut names =
            edition.clone().into_iter().chain(stem).chain([summary.schema.clone()]).chain(numbered);
        names.find(is_free).expect("the numbers do not run out")
    }

    pub fn put(&self, entry: &Entry, schema: &str) -> Result<(), Failure> {
        let file = self.file(&entry.name);
        let verb = if file.exists() { "replaced" } else { "stored" };
        fs::create_dir_all(&self.0).map_err(failure(&self.0))?;
        output::write(Some(&file), &entry.content)?;
        match &entry.profile {
            Some(profile) => output::write(Some(&file.with_extension("toml")), profile)?,
            None => remove_if_there(&file.with_extension("toml"))?,
        }
        output::write(None, format!("{verb} {} ({schema})\n", entry.name))
    }

    fn remove(&self, names: &[String]) -> Result<(), Failure> {
        let stored = summaries_in(&self.0);
        let file_of = |name: &String| {
            let name = name.to_lowercase();
            let by_schema: Vec<_> = stored.iter().filter(|summary| summary.schema == name).collect();
            match (stored.iter().find(|summary| stem(&summary.path) == name), &by_schema[..]) {
                (Some(summary), _) | (None, &[summary]) => Ok(&summary.path),
                (None, []) => Err(Failure::cannot(format!("no schema `{}` is stored", name.escape_debug()))),
                (None, several) => {
                    let names: Vec<_> = several.iter().map(|summary| stem(&summary.path)).collect();
                    Err(Failure::cannot(format!(
                        "`{name}` is stored as {}; name those to remove",
                        names.join(", ")
                    )))
                }
            }
        };
        for file in names.iter().map(file_of).collect::<Result<Vec<_>, _>>()? {
            remove_if_there(file)?;
            remove_if_there(&file.with_extension("toml"))?;
            output::write(None, format!("removed {}\n", stem(file)))?;
        }
        Ok(())
    }
}
