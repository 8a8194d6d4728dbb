//! Types as attributes and defined types use them.

use super::*;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Domain {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Width),
    Binary(Width),
    Generic,
    Entity(EntityId),
    Type(TypeId),
    Aggregate(AggregateDomain),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Width {
    pub(crate) most: Bound,
    pub(crate) fixed: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AggregateDomain {
    pub(crate) kind: AggregateKind,
    pub(crate) low: Bound,
    pub(crate) high: Bound,
    pub(crate) unique: bool,
    pub(crate) optional: bool,
    pub(crate) element: DomainId,
}

impl AggregateDomain {
    /// How many items it has, if the schema fixes that.
    pub(crate) fn fixed_size(&self) -> Option<usize> {
        let (Bound::Fixed(low), Bound::Fixed(high)) = (self.low, self.high) else { return None };
        let size = if self.kind == AggregateKind::Array {
            high.checked_sub(low)?.checked_add(1)?
        } else {
            (low == high).then_some(low)?
        };
        usize::try_from(size).ok()
    }
}

/// The kinds of aggregate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AggregateKind {
    /// `ARRAY`.
    Array,
    /// `BAG`.
    Bag,
    /// `LIST`.
    List,
    /// `SET`.
    Set,
}

impl AggregateKind {
    pub(crate) fn keyword(self) -> &'static str {
        ["ARRAY", "BAG", "LIST", "SET"][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Bound {
    Open,
    Fixed(i64),
    Computed(RoutineId),
}

/// What is left of a type when the names of defined types are looked through.
#[derive(Clone, Copy)]
pub(crate) enum Base<'s> {
    Plain(&'s Domain),
    Enumeration(&'s [Symbol]),
    Select(TypeId),
}

impl Base<'_> {
    /// For a value whose type the schema does not give.
    pub const ANY: Base<'static> = Base::Plain(&Domain::Generic);
}

impl Schema {
    pub(crate) fn base(&self, domain: DomainId) -> Base<'_> {
        match &self[domain] {
            Domain::Type(ty) => self.base_of_type(*ty),
            plain => Base::Plain(plain),
        }
    }

    #[inline]
    pub(crate) fn base_of_type(&self, mut ty: TypeId) -> Base<'_> {
        loop {
            match &self[ty].underlying {
                Underlying::Domain(domain) => match &self[*domain] {
                    Domain::Type(renamed) => ty = *renamed,
                    plain => return Base::Plain(plain),
                },
                Underlying::Enumeration(items) => return Base::Enumeration(items),
                Underlying::Select(_) => return Base::Select(ty),
            }
        }
    }

    /// That of the elements of an aggregate, and [`Base::ANY`] for what is none.
    pub(crate) fn element_of(&self, base: Base) -> Base<'_> {
        if let Base::Plain(Domain::Aggregate(of)) = base { self.base(of.element) } else { Base::ANY }
    }

    /// `ty`, the type that it renames, and so on.
    pub(crate) fn lineage(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(ty), |&ty| match self[ty].underlying {
            Underlying::Domain(domain) => match self[domain] {
                Domain::Type(renamed) => Some(renamed),
                _ => None,
            },
            _ => None,
        })
    }

    /// Whether a value of type `ty` is also one of `other`, by renaming or by membership.
    pub(crate) fn is_kind_of(&self, ty: TypeId, other: TypeId) -> bool {
        self.lineage(ty).any(|ty| ty == other || self[ty].selects.contains(&other))
    }

    /// The type as EXPRESS writes it, for messages.
    pub(crate) fn describe(&self, domain: DomainId) -> String {
        match &self[domain] {
            Domain::Entity(entity) => self[*entity].naming.name.clone(),
            Domain::Type(ty) => self[*ty].naming.name.clone(),
            Domain::Aggregate(of) => format!("{} OF {}", of.kind.keyword(), self.describe(of.element)),
            Domain::String(_) => "STRING".to_owned(),
            Domain::Binary(_) => "BINARY".to_owned(),
            simple => format!("{simple:?}").to_uppercase(),
        }
    }
}
