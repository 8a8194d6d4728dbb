//! Membership of selects, closed over nesting once so that checks need no search.

use std::collections::VecDeque;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Domain, Named, Schema, Shape, TypeId, Underlying};
use crate::bits::BitSet;

/// For each select that can hold some value, the position of the member that takes it. It is worked out
/// when a program first reads such a value through a select.
pub(super) type MemberPositions = OnceLock<FxHashMap<TypeId, usize>>;

impl Schema {
    pub(super) fn close_selects(&mut self) {
        let renames: Vec<_> = self.type_ids().filter_map(|ty| Some((ty, self.renamed_select(ty)?))).collect();
        for (ty, select) in renames {
            self.types[ty.index()].underlying = Underlying::Select(vec![Named::Type(select)]);
        }
        for select in self.type_ids() {
            if self.is_select(select) {
                self.close_select(select);
            }
        }
    }

    pub(crate) fn is_select(&self, ty: TypeId) -> bool {
        matches!(self[ty].underlying, Underlying::Select(_))
    }

    /// The types whose names a value of the select can be written with.
    pub(crate) fn value_types(&self, select: TypeId) -> impl Iterator<Item = TypeId> {
        self.type_ids().filter(move |&ty| !self.is_select(ty) && self.is_kind_of(ty, select))
    }

    /// The position of the member of `select` that takes an instance of this shape.
    #[inline]
    pub(crate) fn member_for_shape(&self, select: TypeId, shape: &Shape) -> Option<usize> {
        let positions = shape.member_positions.get_or_init(|| {
            let selects = shape.entities().flat_map(|entity| &self[entity].selects);
            self.member_positions(&Vec::from_iter(selects.copied()), &|named| shape.is_a(named))
        });
        positions.get(&select).copied()
    }

    /// The position of the member of `select` that takes a value of the defined type `ty`.
    #[inline]
    pub(crate) fn member_for_type(&self, select: TypeId, ty: TypeId) -> Option<usize> {
        let positions = self[ty].member_positions.get_or_init(|| {
            let selects = self.lineage(ty).flat_map(|ty| &self[ty].selects).chain([&ty]);
            let has_type = |named| matches!(named, Named::Type(wanted) if self.is_kind_of(ty, wanted));
            self.member_positions(&Vec::from_iter(selects.copied()), &has_type)
        });
        positions.get(&select).copied()
    }

    /// In each select, the member that is the nearest way to the most specific type that a value has.
    fn member_positions(
        &self,
        selects: &[TypeId],
        has_type: &dyn Fn(Named) -> bool,
    ) -> FxHashMap<TypeId, usize> {
        let position = |&select: &TypeId| {
            let leaves = self.leaves_by_distance(select, has_type).into_iter();
            let best =
                leaves.reduce(|best, next| if self.is_narrower(next.1, best.1) { next } else { best })?;
            Some((select, best.0))
        };
        selects.iter().filter_map(position).collect()
    }

    /// The entities and types, other than selects, that lie inside `select` by way of wanted members. The
    /// nearest come first, each with the position of the member that leads to it.
    pub(crate) fn leaves_by_distance(
        &self,
        select: TypeId,
        is_wanted: impl Fn(Named) -> bool,
    ) -> Vec<(usize, Named)> {
        let members = |ty: TypeId| {
            if let Underlying::Select(members) = &self[ty].underlying { &members[..] } else { &[] }
        };
        let mut pending: VecDeque<_> = members(select).iter().copied().enumerate().collect();
        let mut seen = vec![select];
        let mut leaves = Vec::new();
        while let Some((position, member)) = pending.pop_front() {
            match member {
                _ if !is_wanted(member) => {}
                Named::Type(inner) if seen.contains(&inner) => {}
                Named::Type(inner) if self.is_select(inner) => {
                    seen.push(inner);
                    pending.extend(members(inner).iter().map(|&member| (position, member)));
                }
                _ => leaves.push((position, member)),
            }
        }
        leaves
    }

    fn is_narrower(&self, member: Named, than: Named) -> bool {
        match (member, than) {
            _ if member == than => false,
            (Named::Entity(entity), Named::Entity(than)) => self.ancestry(&[entity]).contains(&than),
            (Named::Type(ty), Named::Type(than)) => self.is_kind_of(ty, than),
            _ => false,
        }
    }

    fn renamed_select(&self, ty: TypeId) -> Option<TypeId> {
        let Underlying::Domain(domain) = self[ty].underlying else { return None };
        let Domain::Type(renamed) = self[domain] else { return None };
        self.lineage(renamed).any(|ty| self.is_select(ty)).then_some(renamed)
    }

    fn close_select(&mut self, select: TypeId) {
        let mut seen = BitSet::default();
        let mut pending = vec![Named::Type(select)];
        while let Some(member) = pending.pop() {
            match member {
                Named::Entity(entity) => {
                    let selects = &mut self.entities[entity.index()].selects;
                    if selects.last() != Some(&select) {
                        selects.push(select);
                    }
                }
                Named::Type(ty) if seen.insert(ty.index()) => {
                    if ty != select {
                        self.types[ty.index()].selects.push(select);
                    }
                    if let Underlying::Select(members) = &self[ty].underlying {
                        pending.extend(members.iter().rev());
                        self.types[select.index()].has_select_rules |= !self[ty].rules.is_empty();
                    } else {
                        self.types[select.index()].leaves.push(ty);
                    }
                }
                Named::Type(_) => {}
            }
        }
    }
}
