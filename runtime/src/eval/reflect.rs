//! `TYPEOF`, and the strings that name declarations (ISO 10303-11, 15.25).

use super::value::Qualified;
use super::{Cx, Data, Val};
use crate::schema::{AggregateKind, AttributeId, EntityId, Named, TypeId};
use crate::{Logical, Schema};

impl Schema {
    /// The declaration that `schema.name` stands for.
    fn declaration(&self, qualified: &str) -> Option<Named> {
        let (prefix, name) = qualified.split_once('.')?;
        let named = self.named(name)?;
        self.named(qualified).or_else(|| self.is_seen_as(named, prefix).then_some(named))
    }

    /// What `schema.entity.attribute` stands for. The entity may have inherited the attribute.
    pub(super) fn role(&self, role: &str) -> Option<(EntityId, AttributeId)> {
        let (entity, name) = role.rsplit_once('.')?;
        let Named::Entity(entity) = self.declaration(entity)? else { return None };
        let own = |entity: EntityId| {
            self[entity].declarations.iter().find(|declared| declared.name.eq_ignore_ascii_case(name))
        };
        let declared = own(entity).or_else(|| self.ancestry(&[entity]).into_iter().rev().find_map(own))?;
        Some((entity, declared.attribute))
    }

    pub(super) fn resolve(&self, text: &str) -> Option<Qualified> {
        let is_path = text.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_' || b == b'.');
        match text.bytes().filter(|&b| is_path && b == b'.').count() {
            1 => self.declaration(text).map(Qualified::Declaration),
            // `ROLESOF` names a role after an entity that declares it (15.20).
            2 => self
                .role(text)
                .filter(|&(entity, attribute)| {
                    self[entity].declarations.iter().any(|one| one.attribute == attribute)
                })
                .map(|role| Qualified::Role(role.1)),
            _ => None,
        }
    }

    pub(super) fn spell(&self, name: Qualified) -> &str {
        match name {
            Qualified::Declaration(named) => &self.naming(named).qualified,
            Qualified::Role(attribute) => &self[attribute].qualified,
        }
    }
}

fn name<'m>(named: Named) -> Val<'m> {
    Data::Name(Qualified::Declaration(named)).into()
}

impl<'m> Cx<'m> {
    /// `TYPEOF`: supertypes, underlying types, and the selects that the value belongs to.
    pub fn type_of(&self, value: &Val<'m>) -> Val<'m> {
        let Some(id) = value.as_instance().filter(|_| value.tag.ty().is_none()) else {
            return self.types(value);
        };
        let shape = self.store.entry(id).shape;
        self.types_by_shape.borrow_mut().entry(shape).or_insert_with(|| self.types(value)).clone()
    }

    fn types(&self, value: &Val<'m>) -> Val<'m> {
        let schema = self.schema;
        let entities: Vec<_> = self.shape_of(value).into_iter().flat_map(|shape| shape.entities()).collect();
        let mut types: Vec<_> = value.tag.ty().into_iter().flat_map(|ty| schema.lineage(ty)).collect();
        let of_types = types.iter().flat_map(|&ty| &schema[ty].selects);
        let selects: Vec<_> =
            of_types.chain(entities.iter().flat_map(|&entity| &schema[entity].selects)).copied().collect();
        types.extend(selects);
        types.sort();
        types.dedup();
        let simple: &[&str] = match (&value.data, self.items(value).map(|items| items.kind)) {
            _ if value.written_integer().is_some() => &["INTEGER", "REAL", "NUMBER"],
            (Data::Real(_), _) => &["REAL", "NUMBER"],
            (Data::Logical(Logical::Unknown), _) => &["LOGICAL"],
            (Data::Logical(_), _) => &["BOOLEAN", "LOGICAL"],
            (Data::Text(_) | Data::MadeText(_) | Data::Name(_), _) => &["STRING"],
            (Data::Binary(_), _) => &["BINARY"],
            (_, Some(Some(AggregateKind::Set))) => &["SET", "BAG"],
            (_, Some(kind)) => &[kind.unwrap_or(AggregateKind::List).keyword()],
            _ => &[],
        };
        let declared =
            entities.into_iter().map(Named::Entity).chain(types.into_iter().map(Named::Type)).map(name);
        self.collect(AggregateKind::Set, declared.chain(simple.iter().map(|simple| Val::text(simple))))
    }

    #[inline]
    pub(crate) fn has_type(&self, value: &Val<'m>, named: Named) -> bool {
        match (self.shape_of(value), value.tag.ty(), named) {
            (Some(shape), ..) => shape.is_a(named),
            (_, Some(ty), Named::Type(wanted)) => self.schema.is_kind_of(ty, wanted),
            _ => false,
        }
    }

    /// `'schema.entity' IN TYPEOF(value)`.
    #[inline]
    pub fn is_entity(&self, value: &Val<'m>, entity: EntityId) -> Logical {
        self.has_type(value, Named::Entity(entity)).into()
    }

    /// `'schema.type' IN TYPEOF(value)`.
    pub fn is_type(&self, value: &Val<'m>, ty: TypeId) -> Logical {
        self.has_type(value, Named::Type(ty)).into()
    }

    /// `['schema.a', 'schema.b'] * TYPEOF(value)`.
    pub fn types_among(&self, value: &Val<'m>, among: &[Named]) -> Val<'m> {
        self.types_among_each(value, among.iter().copied())
    }

    /// [`Cx::types_among`], for a caller that has no slice.
    pub fn types_among_each(&self, value: &Val<'m>, among: impl Iterator<Item = Named>) -> Val<'m> {
        self.collect(AggregateKind::Set, among.filter(|&named| self.has_type(value, named)).map(name))
    }

    /// A value that is given to something declared with the defined type `ty`.
    pub fn typed(&self, value: &Val<'m>, ty: TypeId) -> Val<'m> {
        let keeps_own = value.is_unset() || value.tag.ty().is_some_and(|own| self.schema.is_kind_of(own, ty));
        if keeps_own {
            value.clone()
        } else {
            Val { tag: value.tag.declared_as(ty), data: value.data.clone() }
        }
    }

    /// Likewise for the elements that lie `depth` levels inside `value`.
    pub fn typed_elements(&self, value: &Val<'m>, depth: u32, ty: TypeId) -> Val<'m> {
        self.at_depth(value, depth, &|element| self.typed(element, ty))
    }
}
