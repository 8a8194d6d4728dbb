//! Whether a value still means the same under another type. Two inches are not two millimetres,
//! although both are the real number 2.

use std::collections::BTreeSet;

use super::Directions;
use crate::schema::{Base, Domain, DomainId, Schema, TypeId};

/// The type that a place has in one schema.
#[derive(Clone, Copy)]
pub(super) struct Typing<'s> {
    /// The defined type, if it has one.
    pub declared: Option<TypeId>,
    pub base: Base<'s>,
}

impl<'s> Typing<'s> {
    pub const ANY: Typing<'static> = Typing { declared: None, base: Base::ANY };

    #[inline]
    pub fn of(schema: &'s Schema, domain: DomainId) -> Self {
        let declared = if let Domain::Type(ty) = schema[domain] { Some(ty) } else { None };
        Typing { declared, base: schema.base(domain) }
    }

    pub fn of_type(schema: &'s Schema, ty: TypeId) -> Self {
        Typing { declared: Some(ty), base: schema.base_of_type(ty) }
    }

    fn element(self, schema: &'s Schema) -> Option<Self> {
        if let Base::Plain(Domain::Aggregate(of)) = self.base {
            Some(Typing::of(schema, of.element))
        } else {
            None
        }
    }
}

/// Compares types across the two schemas.
#[derive(Clone, Copy)]
pub(super) struct Meanings<'a> {
    pub from: &'a Schema,
    pub to: &'a Schema,
    pub directions: &'a Directions,
}

impl<'a> Meanings<'a> {
    fn canonical(self, name: &'a str) -> &'a str {
        self.directions.alike.get(name).map_or(name, String::as_str)
    }

    /// The names of an old type and of those that it is defined by, as the new schema would call them.
    fn old_names(self, ty: TypeId) -> BTreeSet<&'a str> {
        let name = |ty: TypeId| self.canonical(self.directions.renamed(&self.from[ty].naming.name));
        self.from.lineage(ty).map(name).collect()
    }

    fn new_names(self, ty: TypeId) -> BTreeSet<&'a str> {
        self.to.lineage(ty).map(|ty| self.canonical(&self.to[ty].naming.name)).collect()
    }

    /// Whether a value of the new type is also one of the old, so that nothing of that is forgotten.
    pub fn keeps(self, old: TypeId, new: TypeId) -> bool {
        self.new_names(new).contains(self.canonical(self.directions.renamed(&self.from[old].naming.name)))
    }

    /// Whether one of the two only narrows the other.
    pub fn are_related(self, old: TypeId, new: TypeId) -> bool {
        let (old, new) = (self.old_names(old), self.new_names(new));
        old.is_subset(&new) || new.is_subset(&old)
    }

    /// A warning, if the values of a place come under a type that has nothing to do with theirs.
    pub fn doubt(self, mut old: Typing<'a>, mut new: Typing<'a>) -> Option<String> {
        // A type can be an aggregate of itself.
        for _ in 0..crate::limits::NESTING {
            if let (Some(was), Some(is), Base::Plain(_), Base::Plain(_)) =
                (old.declared, new.declared, old.base, new.base)
                && !self.are_related(was, is)
            {
                let chain = |schema: &Schema, ty: TypeId| {
                    Vec::from_iter(schema.lineage(ty).map(|ty| schema[ty].naming.name.as_str())).join(" = ")
                };
                return Some(format!(
                    "values of {} are taken unchanged as {}, which may mean something else; \
                     convert them in the plan, or list the types under `alike`",
                    chain(self.from, was),
                    chain(self.to, is)
                ));
            }
            new = new.element(self.to)?;
            old = old.element(self.from).unwrap_or(old);
        }
        None
    }
}
