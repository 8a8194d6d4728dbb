//! The entities and attributes of a schema, for programs that learn it at run time.

use std::fmt;

use super::{Access, AttributeId, EntityId, Member, Schema, Shape};
use crate::finding::excerpt;
use crate::{Error, Result};

/// An entity of a [`Schema`].
#[derive(Clone, Copy)]
pub struct EntityDef<'s> {
    schema: &'s Schema,
    pub(crate) id: EntityId,
}

/// Where the value of an attribute comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AttributeKind {
    /// The file has it.
    Explicit,
    /// The schema computes it.
    Derived,
    /// It is the instances that refer to this one.
    Inverse,
}

/// An attribute as one entity or instance has it, after inheritance and redeclaration.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AttributeDef {
    /// Its name; `entity.name` if another attribute there has the same.
    pub name: String,
    /// The entity that first declares it.
    pub entity: String,
    /// Its type, such as `LIST OF length_measure`.
    pub type_name: String,
    /// Where its value comes from.
    pub kind: AttributeKind,
    /// Whether it is explicit, and may have no value.
    pub is_optional: bool,
}

/// The error for a name that can mean each of these attributes.
pub(crate) fn ambiguous_name(namesakes: &[String]) -> Error {
    Error::UnknownName(format!("several attributes have this name; write `{}`", namesakes.join("` or `")))
}

impl Schema {
    /// Every entity.
    pub fn entities(&self) -> impl ExactSizeIterator<Item = EntityDef<'_>> {
        (0..self.entities.len() as u32).map(|id| EntityDef { schema: self, id: EntityId(id) })
    }

    /// The entity of that name, in any letter case.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownName`].
    pub fn entity(&self, name: &str) -> Result<EntityDef<'_>> {
        let unknown =
            || Error::UnknownName(format!("the schema {} has no entity `{}`", self.name, excerpt(name)));
        self.entity_named(name).map(|id| EntityDef { schema: self, id }).ok_or_else(unknown)
    }

    /// The explicit attributes in the order of a record, and then the others.
    pub(crate) fn attribute_defs(&self, shape: &Shape) -> Vec<AttributeDef> {
        let mut members: Vec<_> = shape.attributes.iter().collect();
        members.sort_by_key(|member| shape.slot_of(member.attribute).unwrap_or(usize::MAX));
        let def = |member: &Member| {
            let is_shared = shape.attributes.iter().filter(|other| other.name == member.name).count() > 1;
            AttributeDef {
                name: if is_shared { self.attribute_path(member.attribute) } else { member.name.clone() },
                entity: self[self[member.attribute].entity].naming.name.clone(),
                type_name: self.describe(member.domain),
                kind: match member.access {
                    Access::Slot(_) => AttributeKind::Explicit,
                    Access::Derived(_) => AttributeKind::Derived,
                    Access::Inverse(_) => AttributeKind::Inverse,
                },
                is_optional: matches!(member.access, Access::Slot(slot) if shape.slots[slot].optional),
            }
        };
        members.into_iter().map(def).collect()
    }

    /// The attribute `name` or `entity.name`, in any letter case.
    pub(crate) fn member_of<'s>(&self, shape: &'s Shape, name: &str) -> Option<&'s Member> {
        let name = name.to_ascii_lowercase();
        let Some((entity, name)) = name.split_once('.') else { return shape.member_named(&name, self) };
        shape.member(self.attribute_named(self.entity_named(entity)?, name)?)
    }

    /// The attribute that an entity declares or inherits under `name`, which is in lower case.
    pub(crate) fn attribute_named(&self, entity: EntityId, name: &str) -> Option<AttributeId> {
        let declared_by = |owner: EntityId| self[owner].declarations.iter().find(|one| one.name == name);
        let inherited = || self.ancestry(&[entity]).into_iter().rev().find_map(declared_by);
        declared_by(entity).or_else(inherited).map(|declaration| declaration.attribute)
    }

    /// The attributes that `name` can mean, as `entity.name`, if supertypes have given `shape` several.
    pub(crate) fn namesakes(&self, shape: &Shape, name: &str) -> Vec<String> {
        let named = || shape.attributes.iter().filter(|member| member.name.eq_ignore_ascii_case(name));
        if named().count() < 2 {
            return Vec::new();
        }
        named().map(|member| self.attribute_path(member.attribute)).collect()
    }

    /// [`Schema::member_of`], for a caller that must not take a slip for an absent value.
    pub(crate) fn known_member<'s>(&self, shape: &'s Shape, name: &str) -> Result<&'s Member> {
        self.member_of(shape, name).ok_or_else(|| {
            let names: Vec<_> = self.attribute_defs(shape).into_iter().map(|def| def.name).collect();
            let entity = &shape.name;
            let name = excerpt(name);
            Error::UnknownName(match &names[..] {
                _ if shape.leaves.is_empty() => {
                    format!("the entity is unknown, and so is its attribute `{name}`")
                }
                [] => format!("{entity} has no attribute `{name}`, nor any other"),
                _ => format!("{entity} has no attribute `{name}`; it has {}", names.join(", ")),
            })
        })
    }
}

impl<'s> EntityDef<'s> {
    /// Its name, in lower case.
    pub fn name(self) -> &'s str {
        &self.schema[self.id].naming.name
    }

    /// Its direct supertypes.
    pub fn supertypes(self) -> impl Iterator<Item = EntityDef<'s>> {
        self.schema[self.id].supertypes.iter().map(move |&id| EntityDef { id, ..self })
    }

    /// Its direct subtypes.
    pub fn subtypes(self) -> impl Iterator<Item = EntityDef<'s>> {
        self.schema.entities().filter(move |other| self.schema[other.id].supertypes.contains(&self.id))
    }

    /// All of its attributes: those that a Part 21 record has a place for, in that order, and then the rest.
    pub fn attributes(self) -> Vec<AttributeDef> {
        self.schema.attribute_defs(&self.schema.shape(&[self.id]))
    }
}

impl fmt::Debug for EntityDef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
