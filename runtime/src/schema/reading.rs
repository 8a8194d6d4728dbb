//! What a rule takes a stored value for, by the type that is declared for it.

use super::{Base, Bound, Domain, DomainId, Named, Schema, TypeId, Underlying};

/// A type with its names looked through, and the name that its values keep.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Reading {
    pub sort: ReadAs,
    /// The defined type, unless it is a select, whose values name their own.
    pub ty: Option<TypeId>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ReadAs {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    Text,
    Binary,
    /// An item of this enumeration.
    Item(TypeId),
    /// A reference, whatever it leads to. A select of entities alone is read so too.
    Instance,
    /// The aggregate of this domain, whose bounds are constants at every level.
    Aggregate(DomainId),
    AggregateWithComputedBounds(DomainId),
    /// A generic value, or one of any other select.
    Anything,
}

impl Reading {
    pub const ANYTHING: Reading = Reading { sort: ReadAs::Anything, ty: None };
}

#[derive(Debug, Default)]
pub(super) struct Readings {
    of_domains: Vec<Reading>,
    of_types: Vec<Reading>,
}

impl Schema {
    #[inline]
    pub(crate) fn reading(&self, domain: DomainId) -> Reading {
        self.readings.of_domains[domain.index()]
    }

    #[inline]
    pub(crate) fn reading_of_type(&self, ty: TypeId) -> Reading {
        self.readings.of_types[ty.index()]
    }

    pub(super) fn prepare_readings(&mut self) {
        let has_values = self.selects_with_values();
        let of_type = |ty| {
            let sort =
                match (self.base_of_type(ty), self.lineage(ty).last().map(|last| &self[last].underlying)) {
                    (Base::Select(select), _) if has_values[select.index()] => return Reading::ANYTHING,
                    (Base::Select(_), _) => return Reading { sort: ReadAs::Instance, ty: None },
                    (_, Some(&Underlying::Domain(domain))) => self.read_as(domain),
                    _ => ReadAs::Item(ty),
                };
            Reading { sort, ty: Some(ty) }
        };
        let of_types = Vec::from_iter((0..self.types.len() as u32).map(TypeId).map(of_type));
        let of_domain = |domain| match self[domain] {
            Domain::Type(ty) => of_types[ty.index()],
            _ => Reading { sort: self.read_as(domain), ty: None },
        };
        let of_domains = (0..self.domains.len() as u32).map(DomainId).map(of_domain).collect();
        self.readings = Readings { of_domains, of_types };
    }

    /// By type: whether it is a select with a member, at any depth, that is no entity.
    fn selects_with_values(&self) -> Vec<bool> {
        let mut has_values = vec![false; self.types.len()];
        let is_value = |member: &Named, has_values: &[bool]| match *member {
            Named::Type(ty) if let Base::Select(select) = self.base_of_type(ty) => has_values[select.index()],
            _ => matches!(member, Named::Type(_)),
        };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (at, ty) in self.types.iter().enumerate() {
                if let Underlying::Select(members) = &ty.underlying
                    && !has_values[at]
                    && members.iter().any(|member| is_value(member, &has_values))
                {
                    has_values[at] = true;
                    has_changed = true;
                }
            }
        }
        has_values
    }

    fn read_as(&self, domain: DomainId) -> ReadAs {
        match self[domain] {
            Domain::Integer => ReadAs::Integer,
            Domain::Real => ReadAs::Real,
            Domain::Number => ReadAs::Number,
            Domain::Boolean => ReadAs::Boolean,
            Domain::Logical => ReadAs::Logical,
            Domain::String(_) => ReadAs::Text,
            Domain::Binary(_) => ReadAs::Binary,
            Domain::Entity(_) => ReadAs::Instance,
            Domain::Aggregate(_) if self.has_computed_bounds(domain) => {
                ReadAs::AggregateWithComputedBounds(domain)
            }
            Domain::Aggregate(_) => ReadAs::Aggregate(domain),
            Domain::Generic | Domain::Type(_) => ReadAs::Anything,
        }
    }

    fn has_computed_bounds(&self, domain: DomainId) -> bool {
        let Domain::Aggregate(of) = self[domain] else { return false };
        matches!((of.low, of.high), (Bound::Computed(_), _) | (_, Bound::Computed(_)))
            || self.has_computed_bounds(of.element)
    }
}
