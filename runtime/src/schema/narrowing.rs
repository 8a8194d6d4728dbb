//! Whether a value that has been checked against a redeclared type needs checking against the
//! earlier one too. A subtype's instance must fit its supertypes, however the schema redeclares.

use super::{Base, Bound, Domain, DomainId, Named, Schema, Underlying, Width};

/// Also if only the instance can tell.
fn may_exceed(bound: Bound, limit: Bound) -> bool {
    match (bound, limit) {
        (_, Bound::Open) => false,
        (Bound::Fixed(bound), Bound::Fixed(limit)) => bound > limit,
        _ => true,
    }
}

fn is_wider(width: Width, limit: Width) -> bool {
    may_exceed(width.most, limit.most) || limit.fixed && width != limit
}

impl Schema {
    pub(super) fn asks_more(&self, earlier: DomainId, redeclared: DomainId) -> bool {
        match (&self[earlier], &self[redeclared]) {
            (Domain::Type(earlier), Domain::Type(redeclared))
                if self.lineage(*redeclared).any(|ty| ty == *earlier) =>
            {
                false
            }
            (Domain::Type(earlier), _)
                if self
                    .lineage(*earlier)
                    .any(|ty| self[ty].has_select_rules || !self[ty].rules.is_empty()) =>
            {
                true
            }
            (Domain::Aggregate(earlier), Domain::Aggregate(redeclared)) => {
                may_exceed(earlier.low, redeclared.low)
                    || may_exceed(redeclared.high, earlier.high)
                    || earlier.unique && !redeclared.unique
                    || redeclared.optional && !earlier.optional
                    || self.asks_more(earlier.element, redeclared.element)
            }
            _ => !self.is_within(self.base(redeclared), self.base(earlier)),
        }
    }

    fn is_within(&self, narrow: Base, wide: Base) -> bool {
        use Domain::*;
        match (narrow, wide) {
            (_, Base::Plain(Generic))
            | (Base::Plain(Integer | Real | Number), Base::Plain(Real | Number))
            | (Base::Plain(Boolean), Base::Plain(Logical)) => true,
            (Base::Plain(String(narrow)), Base::Plain(String(wide)))
            | (Base::Plain(Binary(narrow)), Base::Plain(Binary(wide))) => !is_wider(*narrow, *wide),
            (Base::Plain(Entity(narrow)), Base::Plain(Entity(wide))) => {
                self.ancestry(&[*narrow]).contains(wide)
            }
            (Base::Plain(Entity(narrow)), Base::Select(wide)) => {
                self.ancestry(&[*narrow]).iter().any(|&entity| self[entity].selects.contains(&wide))
            }
            // A select of values is written with their types, which the redeclared type has checked.
            (Base::Plain(_) | Base::Enumeration(_), Base::Select(_)) => true,
            (Base::Select(narrow), _) => self.members_are_within(narrow, wide),
            (Base::Enumeration(narrow), Base::Enumeration(wide)) => {
                narrow.iter().all(|item| wide.contains(item))
            }
            (Base::Plain(narrow), Base::Plain(wide)) => narrow == wide,
            _ => false,
        }
    }

    fn members_are_within(&self, select: super::TypeId, wide: Base) -> bool {
        let mut pending = vec![select];
        let mut seen = Vec::new();
        while let Some(select) = pending.pop() {
            let Underlying::Select(members) = &self[select].underlying else { continue };
            seen.push(select);
            for &member in members {
                let is_within = match (member, wide) {
                    (Named::Entity(entity), _) => self.is_within(Base::Plain(&Domain::Entity(entity)), wide),
                    (Named::Type(ty), _) if self.is_select(ty) => {
                        pending.extend(Some(ty).filter(|ty| !seen.contains(ty)));
                        true
                    }
                    (Named::Type(ty), Base::Select(wide)) => self.is_kind_of(ty, wide),
                    (Named::Type(ty), _) => self.is_within(self.base_of_type(ty), wide),
                };
                if !is_within {
                    return false;
                }
            }
        }
        true
    }
}
