//! A schema as a site that works offline: a page for each declaration, EXPRESS-G diagrams, and a search.
//!
//! ```
//! let express = "SCHEMA shop; ENTITY bolt; size : REAL; END_ENTITY; END_SCHEMA;";
//! let loaded = express_sema::Loader::new().text("shop.exp", express).load(None)?;
//! let files = express_tools::doc::site(&loaded.schema)?;
//! assert!(files.iter().any(|(name, page)| name == "entity.bolt.html" && page.contains("<svg")));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod code;
mod diagrams;
mod entity;
mod examples;
mod express_g;
mod folder;
mod index;
mod pages;

use express_runtime::Result;
use express_sema::Schema;

pub use folder::write_site;
use index::Index;

/// The name and the text of each file, for one folder. The site starts at `index.html`.
///
/// # Errors
///
/// The schema is beyond what the runtime can hold.
pub fn site(schema: &Schema) -> Result<Vec<(String, String)>> {
    let examples = examples::of_each_entity(schema)?;
    Ok(express_sema::with_deep_stack(|| {
        let index = Index::new(schema);
        let mut files = index.schema_files();
        files.push(("site.css".to_owned(), include_str!("site.css").to_owned()));
        files.push(("search.js".to_owned(), index.search_entries() + include_str!("search.js")));
        files.extend(
            schema.entity_ids().zip(examples).map(|(entity, example)| index.entity_page(entity, example)),
        );
        files.extend(schema.type_ids().map(|ty| index.type_page(ty)));
        files.extend(index.algorithm_pages());

        files
    }))
}
