//! Whether a derived value keeps the bounds, widths and rules of its type (ISO 10303-11, 9.2.1.2).
//! That it is of the type at all follows from the values that it is derived from.

use super::Checker;
use super::rules::Subject;
use super::structure::{describe_bounds, is_within};
use crate::eval::{Cx, Val};
use crate::schema::{AggregateKind, AttributeId, Domain, DomainId, RuleId, TypeId, Underlying};
use crate::store::InstanceId;
use crate::{Kind, Logical};

/// Goes through one derived value.
struct Walk<'m> {
    this: Val<'m>,
    /// The indexes that lead to the part at hand.
    indexes: Vec<i64>,
    /// The parts whose types have rules, which are run afterwards, each with a budget of its own.
    typed: Vec<(TypeId, Val<'m>, Vec<i64>)>,
    /// The first part of the wrong size.
    fault: Option<(String, Vec<i64>)>,
}

impl<'m> Walk<'m> {
    fn value(&mut self, cx: &Cx<'m>, value: &Val<'m>, domain: DomainId) {
        match (&cx.schema[domain], cx.items(value)) {
            _ if value.is_unset() => {}
            (Domain::Type(ty), _) => self.defined(cx, value, *ty),
            (Domain::Aggregate(of), Some(items)) => {
                if of.kind != AggregateKind::Array {
                    self.size(
                        items.len(),
                        (cx.bound(of.low, &self.this), cx.bound(of.high, &self.this)),
                        "elements",
                    );
                }
                for (item, index) in items.iter().zip(items.first_index()..) {
                    self.indexes.push(index);
                    self.value(cx, &item, of.element);
                    self.indexes.pop();
                }
            }
            (Domain::String(width) | Domain::Binary(width), _) => {
                let most = cx.bound(width.most, &self.this);
                let length = cx.nvl(&cx.length(value), &cx.blength(value));
                let unit = if cx.text_of(value).is_some() { "characters" } else { "bits" };
                if let Some(length) = length.as_integer() {
                    self.size(length as usize, (most.filter(|_| width.fixed), most), unit);
                }
            }
            _ => {}
        }
    }

    fn defined(&mut self, cx: &Cx<'m>, value: &Val<'m>, ty: TypeId) {
        let schema = cx.schema;
        if !schema[ty].rules.is_empty() || schema[ty].has_select_rules {
            self.typed.push((ty, value.clone(), self.indexes.clone()));
        }
        match (&schema[ty].underlying, value.tag.ty()) {
            (Underlying::Domain(domain), _) => self.value(cx, value, *domain),
            (Underlying::Select(_), Some(member)) if !schema.is_select(member) => {
                let value = cx.fitted(value.clone(), schema.reading_of_type(member));
                if value.exists() {
                    self.defined(cx, &value, member);
                }
            }
            _ => {}
        }
    }

    fn size(&mut self, size: usize, bounds: (Option<i64>, Option<i64>), unit: &str) {
        if !is_within(size, bounds) && self.fault.is_none() {
            let fault =
                format!("is violated: expected {} {unit}, and {size} are derived", describe_bounds(bounds));
            self.fault = Some((fault, self.indexes.clone()));
        }
    }
}

impl<'m> Checker<'m> {
    pub(super) fn derived_rule(
        &mut self,
        rule: RuleId,
        id: InstanceId,
        attribute: AttributeId,
        domain: DomainId,
    ) {
        let schema = self.cx.schema;
        let shape = self.cx.store.shape(id);
        let mut walk = Walk { this: Val::instance(id), indexes: Vec::new(), typed: Vec::new(), fault: None };
        let inherited = shape.slot_of(attribute).map_or(&[][..], |slot| &shape.slots[slot].other_domains);
        let fits = |cx: &Cx<'m>| {
            let value = cx.attribute(&walk.this, attribute);
            [domain].iter().chain(inherited).for_each(|&domain| walk.value(cx, &value, domain));
            if value.is_unset() { Logical::Unknown } else { walk.fault.is_none().into() }
        };
        let is_violated =
            self.wants(rule, shape.derivation_of(attribute)) && self.violates(rule, id.into(), fits);
        let name = shape.member(attribute).map_or(&schema[attribute].name, |member| &member.name);
        let path =
            |indexes: &[i64]| indexes.iter().fold(name.clone(), |path, index| format!("{path}[{index}]"));
        if let Some((fault, indexes)) = walk.fault.filter(|_| is_violated) {
            self.report(
                rule,
                Kind::Structure,
                Subject { instance: Some(id), path: Some(&|| path(&indexes)) },
                &fault,
            );
        }
        for (ty, value, indexes) in walk.typed {
            let subject = Subject { instance: Some(id), path: Some(&|| path(&indexes)) };
            if schema.is_select(ty) {
                self.select_rules(ty, &value, subject)
            } else {
                self.type_rules(ty, &value, subject)
            }
        }
    }
}
