//! Membership of selects, closed over nesting once so that checks need no search.

use super::{Domain, Named, Schema, TypeId, Underlying};
use crate::bits::BitSet;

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
