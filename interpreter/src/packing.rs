//! A compiled schema as bytes, for a cache. They have no version and are not checked, so whoever keeps
//! them must make sure that they come back unchanged, and to the same build of the program.

use std::sync::Arc;

use express_sema::ir::{Body, Calling};
use express_sema::{AttributeNumbers, with_deep_stack};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::compiled::Lazy;
use crate::{Compiled, Program};

/// A part that is unpacked only if it is needed, and whether that takes a deep stack.
type Part<'b> = (&'b [u8], bool);

/// The tables, the attributes, the routines, the functions, and what explains them.
type Packed<'b> = (&'b str, AttributeNumbers, Vec<Part<'b>>, Vec<(Calling, Part<'b>)>, Part<'b>);

fn pack(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("the IR has only what postcard can write")
}

fn when_needed<T: DeserializeOwned>((bytes, is_deep): Part) -> Lazy<T> {
    let bytes = bytes.to_vec();
    let unpack = move || postcard::from_bytes(&bytes).expect("this build packed it");
    Lazy::new(Box::new(move || if is_deep { with_deep_stack(unpack) } else { unpack() }))
}

impl Compiled {
    /// For [`Compiled::unpack`].
    pub fn pack(&self) -> Vec<u8> {
        with_deep_stack(|| {
            let part = |body: &Body| (pack(body), body.is_deep);
            let routines = Vec::from_iter(self.routines.iter().map(part));
            let functions =
                Vec::from_iter(self.functions.iter().map(|(calling, body)| (calling, part(body))));
            pack(&(&self.tables, &self.attributes, routines, functions, (pack(&self.as_written), true)))
        })
    }

    /// What [`Compiled::into_schema`] would have given.
    pub fn unpack(bytes: &[u8]) -> Option<Arc<express_runtime::Schema>> {
        let (tables, attributes, routines, functions, as_written): Packed =
            postcard::from_bytes(bytes).ok()?;
        let program = Program {
            routines: routines.into_iter().map(when_needed).collect(),
            functions: functions.into_iter().map(|(calling, body)| (calling, when_needed(body))).collect(),
            attributes,
            as_written: when_needed(as_written),
        };
        program.with_tables(tables).ok()
    }
}
