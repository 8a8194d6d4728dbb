//! Generates typed Rust from an EXPRESS schema: a struct for each entity, an enum for each select
//! and enumeration, and a function for each rule. The code needs only `express-runtime`.
//!
//! In `build.rs`:
//!
//! ```no_run
//! express_codegen::Config::new().include_dir("schemas").compile("schemas/plant.exp")?;
//! # Ok::<(), express_codegen::Error>(())
//! ```
//!
//! and in `lib.rs`:
//!
//! ```text
//! pub mod plant { express_runtime::include_schema!("plant"); }
//! ```
//!
//! The same code can be had as a string:
//!
//! ```
//! let express = "SCHEMA shop; ENTITY hex_bolt; size : OPTIONAL REAL; END_ENTITY; END_SCHEMA;";
//! let loaded = express_codegen::Loader::new().text("shop.exp", express).load(None)?;
//! let code = express_codegen::Config::new().generate(&loaded.schema)?;
//! assert!(code.contains("pub struct HexBolt") && code.contains("pub size: Option<f64>"));
//! # Ok::<(), express_codegen::Error>(())
//! ```

mod additions;
mod config;
mod context;
mod docs;
mod emit;
mod error;
mod hierarchy;
mod infer;
mod names;
mod print;
mod rules;
mod selection;
mod threads;
mod uses;

pub use additions::Derive;
pub use config::Config;
pub use error::Error;
pub use express_sema::{Diagnostics, Loader, Schema};

#[cfg(test)]
mod tests {
    /// The modules that `text` takes from the root of the crate, also where braces group them.
    fn imports(text: &str) -> impl Iterator<Item = &str> {
        text.split("crate::").skip(1).flat_map(|path| {
            let names = match path.strip_prefix('{') {
                Some(group) => group.split(';').next(),
                None => path.split(|c: char| !c.is_alphanumeric() && c != '_').next(),
            };
            names.unwrap_or_default().split([',', ':', '{', '}']).map(str::trim)
        })
    }

    /// A layer names none that is above it.
    #[test]
    fn the_layers_have_no_circle() {
        assert!(imports("use crate::{print, rules::tidy};").any(|name| name == "rules"));
        let layers = ["infer", "context", "rules", "emit", "config"];
        for (level, layer) in layers.iter().enumerate() {
            let folder = std::path::Path::new("src").join(layer);
            let mut pending = vec![folder.with_extension("rs"), folder];
            assert!(pending.iter().any(|path| path.exists()), "there is no module {layer}");
            while let Some(path) = pending.pop() {
                pending.extend(path.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()));
                let text = std::fs::read_to_string(&path).unwrap_or_default();
                for above in &layers[level + 1..] {
                    assert!(imports(&text).all(|name| name != *above), "{} uses {above}", path.display());
                }
            }
        }
    }
}
