//! What lets one function take a model of any bindings, or a store with none.

use std::fmt::Debug;

use express_runtime::internal::{Typed, instance_as, instance_in, store_to_change};
use express_runtime::{Bindings, Error, Model, Result, Schema, Store};

use super::matching::Mim;

/// A [`Model`] or a [`Store`].
pub trait Data: Clone + Debug + PartialEq {
    fn store(&self) -> &Store;
    fn store_mut(&mut self) -> &mut Store;
}

/// What stands for an instance of `D`: a typed reference or a select in a model, and a name in a store.
pub trait Key<D>: Clone + Debug + PartialEq {
    fn name_in(&self, data: &D) -> Result<u64>;
    fn named(name: u64, data: &D) -> Result<Self>;

    /// The same instance, as another view of the same store has it.
    fn moved<E, K: Key<E>>(&self, from: &D, to: &E) -> Result<K> {
        K::named(self.name_in(from)?, to)
    }
}

impl Data for Store {
    fn store(&self) -> &Store {
        self
    }

    fn store_mut(&mut self) -> &mut Store {
        self
    }
}

impl Key<Store> for u64 {
    fn name_in(&self, store: &Store) -> Result<u64> {
        Mim::new(store).instance(*self).map(|_| *self)
    }

    fn named(name: u64, _: &Store) -> Result<u64> {
        Ok(name)
    }
}

impl<B: Bindings> Data for Model<B> {
    fn store(&self) -> &Store {
        self
    }

    fn store_mut(&mut self) -> &mut Store {
        store_to_change(self)
    }
}

impl<B: Bindings, T: Typed + Clone + PartialEq> Key<Model<B>> for T {
    fn name_in(&self, model: &Model<B>) -> Result<u64> {
        instance_in(model, self)
    }

    fn named(name: u64, model: &Model<B>) -> Result<T> {
        instance_as(model, name)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Module {
    ProductGroup,
    AlternativeSolution,
}

impl Module {
    /// Whether a schema has the module's MIM. A long form has lost the module's name, but has its declarations.
    pub fn is_in_mim(self, schema: &Schema) -> bool {
        match self {
            Module::ProductGroup => schema.entity("product_group_attribute_set").is_ok(),
            Module::AlternativeSolution => {
                let is_its_own =
                    |rule: &str| rule.starts_with("alternative_solution_requires_solution_definition.");
                schema.accepts("alternative_solution_mim") || schema.rule_names().any(is_its_own)
            }
        }
    }

    pub fn is_in_arm(self, schema: &Schema) -> bool {
        let (entity, attribute) = match self {
            Module::ProductGroup => ("product_group_membership", "of_group"),
            Module::AlternativeSolution => ("solution_element", "resolved_requirement"),
        };
        schema.entity(entity).is_ok_and(|entity| entity.attributes().iter().any(|one| one.name == attribute))
    }

    /// The data's store, if its schema has the module's MIM.
    pub fn require(self, data: &impl Data) -> Result<&Store> {
        let schema = data.store().schema();
        let (things, mim) = match self {
            _ if self.is_in_mim(schema) => return Ok(data.store()),
            Module::ProductGroup => ("groups", "Product_group_mim"),
            Module::AlternativeSolution => ("solutions", "Alternative_solution_mim"),
        };
        Err(Error::Input(format!("the schema {} has no {things}; it needs `USE FROM {mim};`", schema.name())))
    }
}
