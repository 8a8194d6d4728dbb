//! One of the two schemas, with each declaration under the name that it has in the new one.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::*;

pub(super) struct Side<'s> {
    pub schema: &'s Schema,
    pub renames: Renames<'s>,
    by_name: FxHashMap<&'s str, Named>,
    /// By entity: its direct subtypes, and all of its attributes.
    subtypes: Vec<Vec<EntityId>>,
    members: Vec<Vec<Member<'s>>>,
    /// The selects that list each declaration, and the types that rename each select.
    holders: FxHashMap<Named, Vec<TypeId>>,
    /// The attributes that share their name with another of some entity.
    namesakes: FxHashSet<AttributeId>,
}

/// The new names of what has been renamed.
#[derive(Default)]
pub(super) struct Renames<'s> {
    pub declarations: FxHashMap<Named, &'s str>,
    pub attributes: FxHashMap<AttributeId, &'s str>,
    pub items: FxHashMap<(TypeId, &'s str), &'s str>,
}

pub(super) fn declarations(schema: &Schema) -> impl Iterator<Item = Named> + use<> {
    schema.entity_ids().map(Named::Entity).chain(schema.type_ids().map(Named::Type))
}

pub(super) fn is_select(schema: &Schema, named: Named) -> bool {
    matches!(named, Named::Type(ty) if schema.is_select(ty))
}

impl<'s> Side<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        let mut side = Side {
            schema,
            renames: Renames::default(),
            by_name: declarations(schema).map(|named| (schema.naming(named).name.as_str(), named)).collect(),
            subtypes: vec![Vec::new(); schema.entities.len()],
            members: schema.entity_ids().map(|entity| schema.members(entity)).collect(),
            holders: FxHashMap::default(),
            namesakes: FxHashSet::default(),
        };
        for entity in schema.entity_ids() {
            schema[entity].supertypes.iter().for_each(|above| side.subtypes[above.index()].push(entity));
            let all = &side.members[entity.index()];
            let is_shared =
                |one: &&Member| all.iter().any(|other| other.name == one.name && other.id != one.id);
            side.namesakes.extend(all.iter().filter(is_shared).map(|member| member.id));
        }
        for ty in schema.type_ids() {
            let held = match &schema[ty].underlying {
                Underlying::Select(members) => members.clone(),
                &Underlying::Type(Type::Defined(renamed)) if is_select(schema, Named::Type(ty)) => {
                    vec![Named::Type(renamed)]
                }
                _ => Vec::new(),
            };
            for member in held {
                side.holders.entry(member).or_default().push(ty);
            }
        }
        side
    }

    pub fn rename(&mut self, named: Named, name: &'s str) {
        self.by_name.remove(self.name(named));
        self.by_name.insert(name, named);
        self.renames.declarations.insert(named, name);
    }

    pub fn name(&self, named: Named) -> &'s str {
        self.renames.declarations.get(&named).copied().unwrap_or(&self.schema.naming(named).name)
    }

    pub fn entity_name(&self, entity: EntityId) -> &'s str {
        self.name(Named::Entity(entity))
    }

    pub fn attribute_name(&self, attribute: AttributeId) -> &'s str {
        self.renames.attributes.get(&attribute).copied().unwrap_or(&self.schema[attribute].name)
    }

    /// What tells an attribute from any other that an instance can have.
    pub fn attribute_key(&self, attribute: AttributeId) -> (&'s str, Option<&'s str>) {
        (
            self.attribute_name(attribute),
            self.namesakes.contains(&attribute).then(|| self.entity_name(attribute.entity)),
        )
    }

    pub fn item_name(&self, ty: TypeId, item: &'s Item) -> &'s str {
        self.renames.items.get(&(ty, item.name.as_str())).copied().unwrap_or(&item.name)
    }

    pub fn named(&self, name: &str) -> Option<Named> {
        self.by_name.get(name).copied()
    }

    pub fn entity(&self, name: &str) -> Option<EntityId> {
        self.named(name)?.entity()
    }

    /// Ours, for a declaration of the other side.
    pub fn counterpart(&self, other: &Side, theirs: Named) -> Option<Named> {
        self.named(other.name(theirs))
            .filter(|ours| matches!(ours, Named::Entity(_)) == matches!(theirs, Named::Entity(_)))
    }

    pub fn same_entity(&self, other: &Side, theirs: EntityId) -> Option<EntityId> {
        self.entity(other.entity_name(theirs))
    }

    pub fn members(&self, entity: EntityId) -> &[Member<'s>] {
        &self.members[entity.index()]
    }

    /// Those that have a place in a Part 21 record.
    pub fn slots(&self, entity: EntityId) -> impl Iterator<Item = &Member<'s>> {
        self.members(entity).iter().filter(|member| self.has_slot(member))
    }

    pub fn has_slot(&self, member: &Member) -> bool {
        self.schema[member.id].source.is_explicit()
    }

    pub fn subtypes(&self, entity: EntityId) -> &[EntityId] {
        &self.subtypes[entity.index()]
    }

    /// The entity and its subtypes at any depth.
    pub fn with_subtypes(&self, entity: EntityId) -> BTreeSet<EntityId> {
        closure([entity], |entity| self.subtypes(entity).to_vec())
    }

    /// Whether a file can have an instance with this as a most specific entity.
    pub fn is_concrete(&self, entity: EntityId) -> bool {
        !self.schema[entity].is_abstract && self.schema[entity].standing != Standing::Foreign
    }

    /// What `TYPEOF` gives for a value of it.
    pub fn types_of(&self, named: Named) -> BTreeSet<&'s str> {
        let above = |named| {
            let mut above = match named {
                Named::Entity(entity) => {
                    self.schema[entity].supertypes.iter().copied().map(Named::Entity).collect()
                }
                Named::Type(ty) => Vec::from_iter(self.schema.lineage(ty).nth(1).map(Named::Type)),
            };
            above.extend(self.holders.get(&named).into_iter().flatten().copied().map(Named::Type));
            above
        };
        closure([named], above).into_iter().map(|named| self.name(named)).collect()
    }

    /// The entities and the types other than selects whose values are values of it.
    pub fn inhabitants(&self, named: Named) -> BTreeSet<Named> {
        let leaves = if let Named::Type(ty) = named { self.schema.leaves(ty) } else { vec![named] };
        let is_under = |ty: &TypeId| self.schema.lineage(*ty).any(|ty| leaves.contains(&Named::Type(ty)));
        let entities = leaves.iter().filter_map(|leaf| leaf.entity());
        let entities =
            closure(entities, |entity| self.subtypes(entity).to_vec()).into_iter().map(Named::Entity);
        entities.chain(self.schema.type_ids().filter(is_under).map(Named::Type)).collect()
    }

    /// As EXPRESS writes it, with the new names.
    pub fn describe(&self, ty: &Type) -> String {
        let text = self.schema.describe(ty);
        let renamed = ty.named().and_then(|named| {
            Some(text.strip_suffix(&self.schema.naming(named).name)?.to_owned() + self.name(named))
        });
        renamed.unwrap_or(text)
    }
}

/// `start` and all that `next` leads to from there.
pub(super) fn closure<T: Ord + Copy>(
    start: impl IntoIterator<Item = T>,
    mut next: impl FnMut(T) -> Vec<T>,
) -> BTreeSet<T> {
    let mut pending = Vec::from_iter(start);
    let mut reached = BTreeSet::new();
    while let Some(one) = pending.pop() {
        if reached.insert(one) {
            pending.extend(next(one));
        }
    }
    reached
}
