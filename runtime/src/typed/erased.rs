//! Between a model's references and the names of its instances, for a library that edits the store beneath
//! the bindings of any schema.

use super::decode::Subject;
use super::{Bindings, Decoder, Handle, Model, Plain, Typed};
use crate::eval::Val;
use crate::{Error, Instance, Result, Store};

/// The store of a model.
pub fn store_to_change<B: Bindings>(model: &mut Model<B>) -> &mut Store {
    model.store_to_change()
}

/// The name of the instance that a reference stands for, also inside a select.
pub fn instance_in<B: Bindings>(model: &Model<B>, value: &impl Typed) -> Result<u64> {
    match value.plain() {
        Plain::Instance(handle) => model.stored(*handle).map(|id| model.store.entry(id).name),
        _ => Err(Error::Input(format!("{value:?} is no reference to an instance"))),
    }
}

/// The instance `#name` as a reference, or as a select that holds one.
pub fn instance_as<B: Bindings, T: Typed>(model: &Model<B>, name: u64) -> Result<T> {
    let store = &model.store;
    let id = store.named(name)?;
    let subject = Subject { store, computed: &model.computed, handle: Handle::of(store, id), id };
    T::decode(&Val::instance(id), &Decoder::of_stored(subject)).map_err(|_| {
        Error::Input(format!(
            "#{name} ({}) is not of the type that its place asks for",
            Instance { store, id }.entity()
        ))
    })
}
