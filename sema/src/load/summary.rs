//! What can be told of a schema in a folder without parsing it, to choose one for a data file.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use serde::Deserialize;

use super::Origin;
use crate::published::{Edition, Header, Published};

/// One schema of one file.
#[derive(Debug)]
pub struct SchemaSummary {
    /// Its name, in lower case.
    pub schema: String,
    /// The file.
    pub path: PathBuf,
    own_header: Header,
    /// The number of its entities, and the names of those and of its types.
    content: OnceLock<(usize, HashSet<String>)>,
}

fn text_of(path: &Path) -> Option<String> {
    Some(express_parser::decode(&Origin::Path(path.to_owned()).read().ok()?).text)
}

impl SchemaSummary {
    /// Those of a file. What is wrong with it is reported when it is loaded.
    pub fn in_file(path: &Path) -> Vec<SchemaSummary> {
        #[derive(Deserialize)]
        struct Profile {
            header: Header,
        }
        let profile = Some(path.with_extension("toml")).filter(|beside| beside.is_file());
        let profile = profile.and_then(|beside| toml::from_str::<Profile>(&text_of(&beside)?).ok());
        let own_header = profile.map(|profile| profile.header).unwrap_or_default();
        let summary = |schema| SchemaSummary {
            schema,
            path: path.to_owned(),
            own_header: own_header.clone(),
            content: OnceLock::new(),
        };
        express_parser::schema_names(&text_of(path).unwrap_or_default()).into_iter().map(summary).collect()
    }

    fn content(&self) -> &(usize, HashSet<String>) {
        self.content.get_or_init(|| {
            let text = text_of(&self.path).unwrap_or_default();
            let [entities, types] = express_parser::names_after(&text, ["entity", "type"]);
            (entities.len(), entities.into_iter().chain(types).collect())
        })
    }

    /// The number of entities that its file declares.
    pub fn entity_count(&self) -> usize {
        self.content().0
    }

    /// Whether its file declares an entity or type of this name, in lower case.
    pub fn declares(&self, name: &str) -> bool {
        self.content().1.contains(name)
    }

    /// The published edition that it is, if any.
    pub fn edition(&self) -> Option<&'static Edition> {
        Published::named(&self.schema)?.edition(self.entity_count())
    }

    fn header(&self, edition: Option<&Edition>) -> Header {
        let published = Published::named(&self.schema).map(|published| published.header(edition));
        published.unwrap_or_default().with_own(self.own_header.clone())
    }

    /// Whether a header may give this name, in lower case, for it.
    pub fn answers_to(&self, name: &str) -> bool {
        self.schema == name || self.header(None).has_name(name)
    }

    /// The string after its name in its own text, which may be an object identifier.
    #[doc(hidden)]
    pub fn version(&self) -> Option<String> {
        express_parser::schema_version(&text_of(&self.path)?, &self.schema)
    }

    /// The numbers of its object identifier.
    pub fn identifier(&self) -> Option<String> {
        self.header(self.edition()).identifier
    }
}
