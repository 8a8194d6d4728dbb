//! What bindings generated from an EXPRESS schema run on: the model, Part 21, STEP-JSON and XML in
//! both directions, and validation.
//!
//! With bindings from `express-codegen` you use a [`Model`] and its typed [`Ref`]s. Beneath it is a
//! [`Store`], which needs only a [`Schema`], and a [`Source`], which needs nothing:
//!
//! ```
//! use express_runtime::{Format, ReadOptions, Source};
//!
//! let file = "ISO-10303-21; HEADER; FILE_SCHEMA(('SHOP')); ENDSEC; DATA; #1=BOLT(6.); ENDSEC; END-ISO-10303-21;";
//! let source = Source::from_bytes(file, &ReadOptions::new())?;
//! assert_eq!(source.format(), Format::Part21);
//! assert_eq!(source.schemas(), ["SHOP"]);
//! # Ok::<(), express_runtime::Error>(())
//! ```
//!
//! | feature | default | gives |
//! | --- | --- | --- |
//! | `parallel` | on | reading, checking and writing on all cores |
//! | `compression` | on | input from gzip and zip |
//! | `encodings` | on | input in legacy encodings, and the code pages of `\S\` |
//! | `xml` | off | XML by ISO 10303-28, in both directions, and its XSD |
//! | `serde` | off | what bindings generated with `serde` need |

mod binary;
mod bits;
mod carry;
mod editing;
mod error;
mod eval;
mod finding;
mod formats;
mod input;
#[doc(hidden)]
pub mod internal;
pub mod limits;
mod logical;
mod output;
mod pages;
mod removal;
mod schema;
mod store;
mod threads;
mod typed;
mod untyped;
mod validate;

pub use binary::Binary;
pub use editing::Copies;
pub use error::{Error, Optional, Result};
pub use finding::{Finding, Findings, Kind, Severity};
pub use formats::Format;
pub use input::{ReadOptions, Source};
pub use logical::Logical;
pub use output::WriteOptions;
pub use removal::{Removal, RemoveOptions};
pub use schema::{AttributeDef, AttributeKind, EntityDef, Schema};
pub use store::{Anchor, DataSection, Header, Instance, Parameter, Record, Reference, Store};
pub use typed::{
    AnyRef, Bindings, Complex, Concrete, Elements, Entity, MemberOf, Model, ParseItemError, Ref, Role,
    SubtypeOf, Supertype, vec_of,
};
pub use validate::{Baseline, Report, RuleCounts, ValidateOptions};

/// Includes the bindings that `express-codegen` made in a build script, by the schema's name in
/// lower case.
///
/// ```text
/// pub mod plant { express_runtime::include_schema!("plant"); }
/// ```
#[macro_export]
macro_rules! include_schema {
    ($name:literal) => {
        ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $name, ".rs"));
    };
}

/// What generated code and the interpreter call. It is not for use by hand, but it is stable:
/// code that was generated earlier keeps compiling.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "serde")]
    pub use serde;

    pub use crate::carry::{DefaultValue, Directions};
    pub use crate::eval::generated as rules;
    pub use crate::eval::{Cx, Explanation, Function, Helper, Match, Routine, Routines, Step, Val};
    pub use crate::input::{MarkedLine, read_file, read_text_file, text_of, unpack};
    pub use crate::output::{abandon_files, replace_file, unpacked_name};
    pub use crate::schema::{AggregateKind, AttributeId, EntityId, Named, RoutineId, TypeId};
    pub use crate::store::{Cell, Members, locate};
    pub use crate::typed::{
        Attributes, Decoder, Encoder, Handle, Lent, Mismatch, Plain, Typed, Visitor, debug, item_named, kind,
        lent, role, select, value,
    };
    pub use crate::{
        __declare_kinds as kinds, __from_members as from_members, __tie_attributes as attributes,
        __tie_entity as entity, __tie_enumeration as enumeration, __tie_member as member,
        __tie_newtype as newtype, __tie_select as select, __tie_subtype as subtype,
    };

    /// The schema of the bindings that releases 0.1 and 0.2 generated.
    pub fn load(tables: &str, routines: &'static [Option<Routine>]) -> std::sync::Arc<crate::Schema> {
        crate::Schema::of_bindings(tables, Box::new(routines))
    }
}

#[cfg(test)]
mod tests {
    /// A layer names none that is above it.
    #[test]
    fn the_layers_have_no_circle() {
        let layers = ["schema", "store", "eval", "validate", "formats", "typed"];
        for (level, layer) in layers.iter().enumerate() {
            let mut pending = vec![std::path::Path::new("src").join(layer)];
            while let Some(path) = pending.pop() {
                pending.extend(path.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()));
                let text = std::fs::read_to_string(&path).unwrap_or_default();
                for above in &layers[level + 1..] {
                    assert!(!text.contains(&format!("crate::{above}")), "{} uses {above}", path.display());
                }
            }
        }
    }
}
