//! Instances: their attributes, their entities and their users; and entity values that a rule constructs.

use super::{Context, FromVal, Logical, Named, Operand};
use crate::schema::{AttributeId, EntityId, TypeId};

impl<'m> Context<'_, 'm> {
    /// `of.attribute`, whether that is stored, derived or inverse.
    #[inline]
    pub fn attribute<R: FromVal<'m>>(self, of: impl Operand<'m>, attribute: AttributeId) -> R {
        self.result(self.0.attribute(&of.val(self), attribute))
    }

    /// `of\entity.attribute`, which is `?` unless `of` is an instance of the entity.
    #[inline]
    pub fn attribute_as<R: FromVal<'m>>(
        self,
        of: impl Operand<'m>,
        entity: EntityId,
        attribute: AttributeId,
    ) -> R {
        self.result(self.0.attribute_as(&of.val(self), entity, attribute))
    }

    /// Whether `of.attribute` is an instance of `entity`.
    #[inline]
    pub fn attribute_is_a(self, of: impl Operand<'m>, attribute: AttributeId, entity: EntityId) -> bool {
        self.0.attribute_is_a(&of.val(self), attribute, entity)
    }

    /// `of.attribute = 'text'`.
    #[inline]
    pub fn attribute_is(self, of: impl Operand<'m>, attribute: AttributeId, text: &'m str) -> Logical {
        self.0.attribute_is(&of.val(self), attribute, text)
    }

    /// `of.name`, where only the instance can tell which attribute that is.
    pub fn attribute_named<R: FromVal<'m>>(self, of: impl Operand<'m>, name: &str) -> R {
        self.result(self.0.attribute_named(&of.val(self), name))
    }

    /// `of\entity`: the instance, if it is one of that entity.
    #[inline]
    pub fn group<R: FromVal<'m>>(self, of: impl Operand<'m>, entity: EntityId) -> R {
        self.result(self.0.group(&of.val(self), entity))
    }

    /// `of\entity`, where it stands for that entity's own attributes alone.
    pub fn partial<R: FromVal<'m>>(self, of: impl Operand<'m>, entity: EntityId) -> R {
        self.result(self.0.partial(&of.val(self), entity))
    }

    /// `'schema.entity' IN TYPEOF(value)`: whether it is an instance of the entity, or of a subtype.
    #[inline]
    pub fn is_a(self, value: impl Operand<'m>, entity: EntityId) -> bool {
        self.0.has_type(&value.val(self), Named::Entity(entity))
    }

    /// `'schema.type' IN TYPEOF(value)`, of a defined type.
    #[inline]
    pub fn is_of_type(self, value: impl Operand<'m>, ty: TypeId) -> bool {
        self.0.has_type(&value.val(self), Named::Type(ty))
    }

    /// `SIZEOF(['schema.entity', …] * TYPEOF(value))`: how many of these entities it is an instance of.
    #[inline]
    pub fn count_types(self, value: impl Operand<'m>, among: &[EntityId]) -> i64 {
        self.0.count_types(&value.val(self), among)
    }

    /// `['schema.a', 'schema.b'] * TYPEOF(value)`.
    pub fn types_among<R: FromVal<'m>>(self, value: impl Operand<'m>, among: &[Named]) -> R {
        self.result(self.0.types_among(&value.val(self), among))
    }

    /// All instances of an entity.
    pub fn extent<R: FromVal<'m>>(self, entity: EntityId) -> R {
        self.result(self.0.extent(entity))
    }

    /// The part of an entity's instances that this evaluation of a global rule is to look at.
    pub fn part_of_extent<R: FromVal<'m>>(self, entity: EntityId) -> R {
        self.result(self.0.part_of_extent(entity))
    }

    /// `USEDIN`: the instances of `entity` that refer to `of` by `attribute`.
    #[inline]
    pub fn used_as<R: FromVal<'m>>(
        self,
        of: impl Operand<'m>,
        entity: EntityId,
        attribute: AttributeId,
    ) -> R {
        self.result(self.0.used_as(&of.val(self), entity, attribute))
    }

    /// How many there are of those.
    #[inline]
    pub fn count_users(self, of: impl Operand<'m>, entity: EntityId, attribute: AttributeId) -> i64 {
        self.0.count_users(&of.val(self), entity, attribute)
    }

    /// `first(a) || second(b)`: a value of these entities that is not in the model.
    pub fn construct<R: FromVal<'m>>(
        self,
        entities: &[EntityId],
        values: &[(AttributeId, &dyn Operand<'m>)],
    ) -> R {
        let values = values.iter().map(|(attribute, value)| (*attribute, value.val(self).into_owned()));
        self.result(self.0.build(entities.to_vec(), values.collect()))
    }
}
