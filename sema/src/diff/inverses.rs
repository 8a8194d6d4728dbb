//! Whether the bounds of an inverse attribute hold for all data that kept those of another.

use super::Differ;
use crate::model::*;

pub(super) fn limits(ty: &Type) -> (Bound, Bound) {
    if let Type::Aggregate(of) = ty { (of.low, of.high) } else { (Bound::Fixed(1), Bound::Fixed(1)) }
}

/// A bag counts a user once for each reference.
pub(super) fn is_bag(ty: &Type) -> bool {
    matches!(ty, Type::Aggregate(of) if of.kind == Some(AggregateKind::Bag))
}

impl Differ<'_> {
    /// For the instances of the old `entity`.
    pub(super) fn inverse_holds(&self, entity: EntityId, new: &Member) -> bool {
        let (ValueSource::Inverse(forward), Some(users)) = (new.source, new.ty.named()) else { return true };
        let (low, high) = limits(new.ty);
        let users = self.new.name(users);
        let mut low_holds = low == Bound::Fixed(0);
        let mut high_holds = high == Bound::Open || !self.inhabited.contains(users);
        for old in self.old.members(entity) {
            let (ValueSource::Inverse(was), Some(old_users)) = (old.source, old.ty.named()) else { continue };
            if self.old.attribute_key(was) != self.new.attribute_key(forward) {
                continue;
            }
            let counts_more =
                self.old.types_of(old_users).contains(users) && is_bag(new.ty) >= is_bag(old.ty);
            let counts_fewer = new
                .ty
                .named()
                .is_some_and(|users| self.new.types_of(users).contains(self.old.name(old_users)))
                && is_bag(new.ty) <= is_bag(old.ty);
            low_holds |= counts_more && self.is_at_least(limits(old.ty).0, low);
            high_holds |= counts_fewer && self.is_at_most(limits(old.ty).1, high);
        }
        low_holds && high_holds
    }
}
