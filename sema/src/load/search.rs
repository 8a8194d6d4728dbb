//! Finds a schema by its name, whatever its file is called.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Unit;
use super::file::{File, Origin};
use crate::Diagnostic;
use crate::diagnostic::suggestion;

/// How many levels of folders are searched. It also ends a cycle of links.
const DEEPEST: usize = 8;
/// A file that is not named as a schema is looked into only up to this size.
const LARGEST_OTHER: u64 = 8 << 20;

#[derive(Debug, Clone)]
pub(crate) enum Place {
    Folder(PathBuf),
    Embedded(&'static [(&'static str, &'static str)]),
}

type Index = BTreeMap<String, Origin>;

impl Place {
    fn index(&self) -> Index {
        let mut origins = Vec::new();
        match self {
            Place::Folder(folder) => origins.extend(schema_files(folder).into_iter().map(Origin::Path)),
            Place::Embedded(files) => {
                let profile_of = |name: &str| {
                    files.iter().find(|file| Path::new(file.0) == Path::new(name).with_extension("toml"))
                };
                origins.extend(files.iter().filter(|file| is_named_as_schema(Path::new(file.0))).map(
                    |(name, content)| Origin::Memory {
                        name: format!("<bundled>/{name}"),
                        content: content.as_bytes().into(),
                        profile: profile_of(name).map(|file| file.1),
                    },
                ));
            }
        }
        let mut index = Index::new();
        for origin in origins {
            for name in origin
                .read()
                .map(|bytes| express_parser::schema_names(&express_parser::decode(&bytes).text))
                .unwrap_or_default()
            {
                index.entry(name).or_insert_with(|| origin.clone());
            }
        }
        index
    }
}

fn is_named_as_schema(path: &Path) -> bool {
    path.extension()
        .is_some_and(|ending| ["exp", "express", "xp"].iter().any(|known| ending.eq_ignore_ascii_case(known)))
}

/// The files in a folder, and below it, that may hold schemas. Those that are named so come first.
pub fn schema_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    list(folder, 0, &mut files);
    files.sort_by_key(|path| !is_named_as_schema(path));
    files
}

fn list(folder: &Path, depth: usize, into: &mut Vec<PathBuf>) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries
        .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    let (folders, files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
    let is_wanted = |path: &PathBuf| {
        fs::metadata(path).is_ok_and(|file| {
            file.is_file()
                && (is_named_as_schema(path) || file.len() <= LARGEST_OTHER && starts_as_schema(path))
        })
    };
    into.extend(files.into_iter().filter(is_wanted));
    // Cargo marks its `target` folder so.
    for inner in folders.iter().filter(|inner| depth < DEEPEST && !inner.join("CACHEDIR.TAG").exists()) {
        list(inner, depth + 1, into);
    }
}

fn starts_as_schema(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = fs::File::open(path).and_then(|file| file.take(512).read_to_end(&mut start));
    let text = express_parser::decode(&start).text.trim_start().to_ascii_lowercase();
    read.is_ok() && ["schema", "(*", "--"].iter().any(|opening| text.starts_with(opening))
}

pub(crate) struct Search<'l> {
    /// Each with its index, once a search has come to it.
    places: Vec<(&'l Place, Option<Index>)>,
    parsed: HashMap<Origin, Result<Rc<File>, Diagnostic>>,
}

impl<'l> Search<'l> {
    pub fn new(places: impl Iterator<Item = &'l Place>) -> Self {
        Search { places: places.map(|place| (place, None)).collect(), parsed: HashMap::new() }
    }

    fn indexes(&mut self) -> impl Iterator<Item = &Index> {
        self.places.iter_mut().map(|(place, index)| &*index.get_or_insert_with(|| place.index()))
    }

    pub fn names(&mut self) -> Vec<String> {
        self.indexes().flat_map(Index::keys).cloned().collect()
    }

    /// The folders that have been looked into.
    pub fn folders(&self) -> impl Iterator<Item = PathBuf> {
        self.places.iter().filter_map(|entry| match entry {
            (Place::Folder(folder), Some(_)) => Some(folder.clone()),
            _ => None,
        })
    }

    /// An error with no place means that no file has the schema.
    pub fn find<'n>(
        &mut self,
        name: &str,
        given: impl Iterator<Item = &'n String>,
    ) -> Result<Unit, Diagnostic> {
        let Some(origin) = self.indexes().find_map(|index| index.get(name)).cloned() else {
            return Err(self.missing(name, given));
        };
        let file = self
            .parsed
            .entry(origin)
            .or_insert_with_key(|origin| File::parse(origin, &origin.read()?).map(Rc::new))
            .clone()?;
        let index = file.ast.schemas.iter().position(|schema| schema.name.text == name);
        index.map(|index| Unit { file, index, adds_rules: false }).ok_or_else(|| self.missing(name, given))
    }

    fn missing<'n>(&mut self, name: &str, given: impl Iterator<Item = &'n String>) -> Diagnostic {
        let given: Vec<_> = given.cloned().collect();
        let known = [self.names(), given.clone()].concat();
        let mut searched = vec!["the given files".to_owned(); given.len().min(1)];
        searched.extend(self.places.iter().map(|(place, _)| match place {
            Place::Folder(folder) => folder.display().to_string(),
            Place::Embedded(_) => "the bundled schemas".to_owned(),
        }));
        let searched = (!searched.is_empty()).then(|| format!("searched: {}", searched.join(", ")));
        let supply = "add its folder with `-I`, EXPRESS_PATH or `Config::include_dir`".to_owned();
        let help =
            suggestion(name, known.iter().map(String::as_str)).into_iter().chain(searched).chain([supply]);
        Diagnostic::error(format!("cannot find the schema `{name}`")).with_help(help)
    }
}
