//! Each type with its names looked through, so that the commonest values are checked at a glance.

use super::{Base, Bound, Domain, DomainId, Named, Schema};

#[derive(Debug)]
pub(crate) struct QuickCheck {
    pub form: Form,
    pub has_rules: bool,
}

/// What is enough for a value to have a type.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Form {
    Instance(Named),
    Text,
    Real,
    /// Never empty, so that a value which is no list is not taken for one.
    List {
        least: usize,
        most: usize,
        element: DomainId,
    },
    Other,
}

impl Schema {
    pub(super) fn prepare_quick_checks(&mut self) {
        self.quick_checks =
            (0..self.domains.len() as u32).map(|domain| self.quick_check(DomainId(domain))).collect();
    }

    fn quick_check(&self, domain: DomainId) -> QuickCheck {
        let size = |bound, open| match bound {
            Bound::Fixed(size) => usize::try_from(size).ok(),
            Bound::Open => Some(open),
            Bound::Computed(_) => None,
        };
        let form = match self.base(domain) {
            Base::Plain(Domain::Entity(entity)) => Form::Instance(Named::Entity(*entity)),
            Base::Select(select) => Form::Instance(Named::Type(select)),
            Base::Plain(Domain::String(width)) if width.most == Bound::Open => Form::Text,
            Base::Plain(Domain::Real | Domain::Number) => Form::Real,
            Base::Plain(Domain::Aggregate(of)) if of.kind != super::AggregateKind::Array => {
                // One element is unique in any case.
                let most = size(of.high, usize::MAX).map(|most| if of.unique { most.min(1) } else { most });
                size(of.low, 0).zip(most).map_or(Form::Other, |(least, most)| Form::List {
                    least: least.max(1),
                    most,
                    element: of.element,
                })
            }
            _ => Form::Other,
        };
        let has_rules =
            |ty| self.lineage(ty).any(|ty| !self[ty].rules.is_empty() || self[ty].has_select_rules);
        QuickCheck { form, has_rules: matches!(self[domain], Domain::Type(ty) if has_rules(ty)) }
    }
}
