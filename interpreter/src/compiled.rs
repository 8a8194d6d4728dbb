//! All that the interpreter keeps of a schema.

use std::sync::{Arc, LazyLock};

use express_sema::ir::{Body, Calling};
use express_sema::model::{AttributeId, Named};
use express_sema::{AttributeNumbers, Schema, with_deep_stack};

use crate::Program;

/// A part that may still be packed. Most files need few of a schema's rules.
pub(crate) type Lazy<T> = LazyLock<T, Box<dyn FnOnce() -> T + Send>>;

fn already_unpacked<T: Send + 'static>(value: T) -> Lazy<T> {
    Lazy::new(Box::new(|| value))
}

/// A schema with its rules planned.
pub struct Compiled {
    pub(crate) tables: String,
    pub(crate) attributes: AttributeNumbers,
    pub(crate) routines: Vec<Body>,
    pub(crate) functions: Vec<(Calling, Body)>,
    pub(crate) as_written: AsWritten,
}

/// For explanations: the code before it was planned, and the names of declarations.
#[cfg_attr(feature = "packing", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct AsWritten {
    pub routines: Vec<(String, Body)>,
    pub functions: Vec<(String, Body)>,
    /// Each with the names of its attributes.
    entities: Vec<(String, Vec<String>)>,
    types: Vec<String>,
}

impl AsWritten {
    fn new(schema: &Schema) -> AsWritten {
        let entities = schema.entities.iter().map(|entity| {
            (
                entity.naming.name.clone(),
                entity.attributes.iter().map(|attribute| attribute.name.clone()).collect(),
            )
        });
        AsWritten {
            routines: schema.routines.iter().map(|one| (one.name.clone(), one.body.clone())).collect(),
            functions: schema.functions.iter().map(|one| (one.name.clone(), one.body.clone())).collect(),
            entities: entities.collect(),
            types: schema.type_names().map(str::to_owned).collect(),
        }
    }

    pub fn name(&self, named: Named) -> &str {
        match named {
            Named::Entity(entity) => &self.entities[entity.index()].0,
            Named::Type(ty) => &self.types[ty.index()],
        }
    }

    pub fn attribute_name(&self, attribute: AttributeId) -> &str {
        &self.entities[attribute.entity.index()].1[attribute.position as usize]
    }
}

impl Compiled {
    /// Plans the rules.
    pub fn new(schema: Schema) -> Compiled {
        let as_written = with_deep_stack(|| AsWritten::new(&schema));
        let schema = express_sema::plan::plan(schema);
        Compiled {
            tables: schema.tables(),
            attributes: schema.attribute_numbers(),
            routines: schema.routines.into_iter().map(|routine| routine.body).collect(),
            functions: schema
                .functions
                .into_iter()
                .map(|function| (function.calling, function.body))
                .collect(),
            as_written,
        }
    }

    /// As [`interpret`](crate::interpret).
    pub fn into_schema(self) -> express_runtime::Result<Arc<express_runtime::Schema>> {
        let program = Program {
            routines: self.routines.into_iter().map(already_unpacked).collect(),
            functions: self
                .functions
                .into_iter()
                .map(|(calling, body)| (calling, already_unpacked(body)))
                .collect(),
            attributes: self.attributes,
            as_written: already_unpacked(self.as_written),
        };
        program.with_tables(&self.tables)
    }
}
