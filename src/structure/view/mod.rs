//! The typed view through which structures read ISO 10303-41 and -44, under any schema.
//!
//! `entities.rs` declares each entity and attribute that is read, and gives it a constant. An attribute's
//! sort decides what reading it gives: `product.get(product::ID)` is a `String`, and
//! `version.get(product_definition_formation::OF_PRODUCT)` is the product, if the file has one there.
//! A [`View`] holds what one schema has for those names.

mod declare;
mod entities;
pub(super) mod foreign;
pub(super) mod sort;

use std::marker::PhantomData;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use express_runtime::internal::{AttributeId, EntityId};
use express_runtime::{Instance, Parameter, Schema, internal};

pub(super) use entities::*;

/// An attribute of any sort: the entity that declares it, and its position in that declaration.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct AnyAttribute {
    pub entity: Entity,
    position: usize,
}

impl AnyAttribute {
    /// As schemas and files spell it, in lower case.
    pub fn name(self) -> String {
        self.entity.attribute_constants()[self.position].to_ascii_lowercase()
    }

    /// `entity.attribute`.
    pub fn path(self) -> String {
        format!("{}.{}", self.entity.name(), self.name())
    }

    /// Whether a key of STEP-JSON stands for it. A key may have the entity before the name.
    pub fn has_key(self, key: &str) -> bool {
        key == self.name() || key == self.path()
    }
}

impl Entity {
    /// Those that it declares itself.
    pub fn attributes(self) -> impl Iterator<Item = AnyAttribute> {
        (0..self.attribute_constants().len()).map(move |position| AnyAttribute { entity: self, position })
    }
}

/// An attribute whose values are of the sort `S`, which is one of [`sort`].
#[derive(Clone, Copy)]
pub(super) struct Attribute<S> {
    pub any: AnyAttribute,
    /// The entities that it may refer to; any, if this is empty. Messages name the first.
    pub targets: &'static [Entity],
    sort: PhantomData<S>,
}

impl<S> Attribute<S> {
    const fn new(any: AnyAttribute, targets: &'static [Entity]) -> Self {
        Attribute { any, targets, sort: PhantomData }
    }
}

impl<S: sort::Refers> Attribute<S> {
    /// The same attribute, for a reader that takes other entities than the declared ones.
    pub const fn to(self, targets: &'static [Entity]) -> Self {
        Attribute::new(self.any, targets)
    }

    /// The same attribute, for a reader that takes an instance of any entity.
    pub const fn to_any(self) -> Self {
        self.to(&[])
    }
}

impl Attribute<sort::Required> {
    /// The same attribute, for a reader to which a missing value is no fault.
    pub const fn optional(self) -> Attribute<sort::Optional> {
        Attribute::new(self.any, self.targets)
    }
}

/// The ids that one schema has for the declared names, by [`Entity`]. `None` is an entity that it lacks.
pub(super) struct View(Vec<Option<ResolvedEntity>>);

struct ResolvedEntity {
    id: EntityId,
    /// By position. Editions and protocols differ in the attributes that they give an entity.
    attributes: Vec<Option<AttributeId>>,
}

impl View {
    /// An assembly may be hundreds of files of one schema, so a view is kept while its schema lives.
    pub fn of(schema: &Arc<Schema>) -> Arc<View> {
        static VIEWS: Mutex<Vec<(Weak<Schema>, Arc<View>)>> = Mutex::new(Vec::new());
        let mut views = VIEWS.lock().unwrap_or_else(PoisonError::into_inner);
        views.retain(|(known, _)| known.strong_count() > 0);
        if let Some((_, view)) = views.iter().find(|(known, _)| known.as_ptr() == Arc::as_ptr(schema)) {
            return Arc::clone(view);
        }
        let view = Arc::new(View::resolve(schema));
        views.push((Arc::downgrade(schema), Arc::clone(&view)));
        view
    }

    fn resolve(schema: &Schema) -> View {
        let resolve = |entity: &Entity| {
            let id = internal::entity_id(schema, entity.name())?;
            let attributes = entity.attributes().map(|one| internal::attribute_id(schema, id, &one.name()));
            Some(ResolvedEntity { id, attributes: attributes.collect() })
        };
        View(Entity::ALL.iter().map(resolve).collect())
    }

    /// Whether the schema makes `instance` one of that entity, or of a subtype.
    pub fn is_a(&self, instance: Instance, entity: Entity) -> bool {
        self.0[entity as usize].as_ref().is_some_and(|entity| internal::is_instance_of(instance, entity.id))
    }

    /// `None` unless the schema gives `instance` that attribute, as an explicit one.
    pub fn value(&self, instance: Instance, attribute: AnyAttribute) -> Option<Parameter> {
        let entity = self.0[attribute.entity as usize].as_ref()?;
        internal::stored_value(instance, entity.attributes[attribute.position]?)
    }
}

#[cfg(all(test, feature = "gost-r-2-525-with-modules"))]
mod tests {
    use super::*;

    /// The compiler checks each use against the declarations, and this checks them against a schema.
    #[test]
    fn the_declarations_are_spelled_as_in_a_bundled_schema() {
        let model = crate::gost_r_2_525_with_modules::Model::new();
        let view = View::of(model.schema());
        assert!(Arc::ptr_eq(&view, &View::of(model.schema())));
        let mut lacking = Vec::new();
        for (&entity, resolved) in Entity::ALL.iter().zip(&view.0) {
            match resolved {
                Some(resolved) => lacking.extend(
                    entity
                        .attributes()
                        .filter(|one| resolved.attributes[one.position].is_none())
                        .map(AnyAttribute::path),
                ),
                None if foreign::named(entity.name()).is_some() => {}
                None => lacking.push(entity.name().to_owned()),
            }
        }
        let only_in_protocols = [
            "multi_level_reference_designator",
            "product_definition_shape",
            "document_reference",
            "identification_assignment",
            "external_identification_assignment",
        ];
        assert_eq!(lacking, only_in_protocols);
    }
}
