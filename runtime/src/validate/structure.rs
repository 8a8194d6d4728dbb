//! Whether an instance has the entities, attributes and values that the schema declares.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::rules::Subject;
use super::standing::interface_for;
use crate::eval::{Cx, Val};
use crate::finding::excerpt;
use crate::schema::*;
use crate::store::{Cell, InstanceId, State, Token, Value};
use crate::{Binary, Code, Finding, Kind, Severity};

type Bounds = (Option<i64>, Option<i64>);

pub(super) fn is_within(count: usize, (low, high): Bounds) -> bool {
    low.is_none_or(|low| count as i64 >= low) && high.is_none_or(|high| count as i64 <= high)
}

pub(super) fn describe_bounds(bounds: Bounds) -> String {
    match (bounds.0.unwrap_or(0), bounds.1) {
        (low, Some(high)) if low == high => format!("exactly {low}"),
        (0, Some(high)) => format!("at most {high}"),
        (low, Some(high)) => format!("{low} to {high}"),
        (low, None) => format!("at least {low}"),
    }
}

/// Where a value is: its instance and attribute, and the indexes that lead to it.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub id: InstanceId,
    pub slot: &'a Slot,
    inside: Option<(&'a Place<'a>, i64)>,
}

impl Place<'_> {
    fn path(&self) -> String {
        self.inside
            .map_or_else(|| self.slot.name.clone(), |(outer, index)| format!("{}[{index}]", outer.path()))
    }
}

impl<'m> Checker<'m> {
    #[cold]
    pub(super) fn fault(
        &mut self,
        id: InstanceId,
        code: Code,
        place: Option<&Place>,
        message: impl FnOnce() -> String,
    ) {
        let store = self.cx.store;
        let kind = match code {
            Code::BadValue => Kind::Syntax,
            Code::NotEvaluated => Kind::Evaluation,
            Code::EntityCombination => Kind::Subtype,
            Code::NotInterfaced if place.is_none() => Kind::Subtype,
            _ => Kind::Structure,
        };
        let finding = || {
            store
                .locate(id, Finding { code, path: place.map(Place::path), ..Finding::error(kind, message()) })
        };
        self.findings.push_with(Severity::Error, finding);
    }

    pub(super) fn wrong(&mut self, place: &Place, code: Code, message: impl FnOnce() -> String) -> bool {
        self.fault(place.id, code, Some(place), message);
        false
    }

    #[inline]
    pub(super) fn structure(&mut self, id: InstanceId) {
        let store = self.cx.store;
        let shape = self.cx.store.shape(id);
        if !store.strays.is_empty() {
            self.strays(id);
        }
        // Values that are out of step with their attributes would all be reported, misleadingly.
        if store.entry(id).state == State::Irregular {
            return self.irregular(id);
        }
        if let Some(fault) = &shape.fault {
            self.fault(id, Code::EntityCombination, None, || fault.clone());
        }
        if shape.standing != Standing::Independent {
            self.standing(id);
        }
        self.values(id);
    }

    #[inline]
    pub(super) fn values(&mut self, id: InstanceId) {
        for (slot, &cell) in self.cx.store.shape(id).slots.iter().zip(self.cx.store.cells(id)) {
            if slot.other_domains.is_empty() && !slot.derived && self.plainly_fits(cell, slot.domain) {
                continue;
            }
            let place = &Place { id, slot, inside: None };
            if slot.derived && cell != Cell::DERIVED {
                self.stored_for_derived(cell, place);
            } else if !(slot.derived || slot.optional && cell == Cell::UNSET)
                && self.value(cell, slot.domain, place)
            {
                slot.other_domains.iter().all(|&domain| self.value(cell, domain, place));
            }
        }
    }

    /// A quick yes for the commonest values. Any other takes the full check, which says why not.
    #[inline(always)]
    fn plainly_fits(&self, cell: Cell, domain: DomainId) -> bool {
        let store = self.cx.store;
        let quick_checks = &self.cx.schema.quick_checks;
        let is_plain = |check: &QuickCheck| !(check.has_rules && self.options.rules);
        let scalar_fits = |cell: Cell, check: &QuickCheck| match check.form {
            Form::Instance(named) => cell.as_instance().is_some_and(|id| store.shape(id).is_a(named)),
            Form::Text => cell.is_short_text(),
            Form::Real => cell.is_real(),
            Form::List { .. } | Form::Other => false,
        };
        let check = &quick_checks[domain.index()];
        is_plain(check)
            && match check.form {
                Form::List { least, most, element } => {
                    let items = store.arena.items(cell);
                    let element = &quick_checks[element.index()];
                    (least..=most).contains(&items.len())
                        && is_plain(element)
                        && items.iter().all(|&item| scalar_fits(item, element))
                }
                _ => scalar_fits(cell, check),
            }
    }

    /// Returns whether the value has the type, whatever the type's rules say of it.
    #[inline]
    pub(super) fn value(&mut self, cell: Cell, domain: DomainId, place: &Place) -> bool {
        let store = self.cx.store;
        let schema = self.cx.schema;
        let fits = match (store.value(cell), &schema[domain]) {
            (Value::Instance(id), Domain::Entity(entity)) => store.shape(id).is(*entity),
            (Value::Real(_), Domain::Real | Domain::Number) => true,
            (Value::Integer(_), Domain::Integer | Domain::Real | Domain::Number) => true,
            (_, Domain::Type(ty)) if cell.is_short_number() => return self.number(cell, *ty, place),
            (_, Domain::Type(ty)) => return self.defined(cell, *ty, *ty, place),
            (Value::Token(Token::External, name), _) => {
                return self.external(name, schema.base(domain), place, || schema.describe(domain));
            }
            (Value::List(items), Domain::Aggregate(of)) => return self.aggregate(items, of, place),
            (Value::Text(text), Domain::String(width)) => {
                return width.most == Bound::Open
                    || self.width(text.chars().count(), *width, "characters", place);
            }
            (Value::Token(Token::Binary, digits), Domain::Binary(width)) => {
                return self.width(
                    Binary::from_digits(digits).unwrap_or_default().bits().len(),
                    *width,
                    "bits",
                    place,
                );
            }
            (Value::Item(item), Domain::Boolean) => item == Symbol::TRUE || item == Symbol::FALSE,
            (Value::Item(item), Domain::Logical) => item.logical().is_some(),
            (Value::Typed(written, inner), _) if place.slot.is_narrowed() => {
                return self.value(inner, domain, place) && self.defined(inner, written, written, place);
            }
            (value, Domain::Generic) => !matches!(
                value,
                Value::Unset | Value::Derived | Value::Name(_) | Value::Token(Token::Invalid, _)
            ),
            _ => false,
        };
        fits || self.mismatch(cell, place, || schema.describe(domain))
    }

    /// Reports a value that does not have its type, unless there is no telling.
    #[cold]
    fn mismatch(&mut self, cell: Cell, place: &Place, expected: impl FnOnce() -> String) -> bool {
        let store = self.cx.store;
        let is_unknown = |id| store.unknown_keywords(id).any(|keyword| !keyword.starts_with('!'));
        match store.value(cell) {
            Value::Name(name) if self.is_referenced(&format!("#{name}")) => false,
            // The instance of the unknown entity has its own finding.
            Value::Instance(id) if is_unknown(id) => false,
            Value::Token(Token::Invalid, _) => {
                self.fault(place.id, Code::BadValue, Some(place), || {
                    format!("{} is not a value", store.describe(cell))
                });
                false
            }
            Value::Name(name) => {
                self.wrong(place, Code::UndefinedReference, || format!("#{name} is not defined"))
            }
            Value::Unset => self
                .wrong(place, Code::MissingValue, || format!("a value is required: expected {}", expected())),
            _ => self.wrong(place, Code::WrongType, || {
                format!("expected {}, found {}", expected(), store.describe(cell))
            }),
        }
    }

    /// A value of the defined type `ty`, which is `declared` or one that it renames.
    pub(super) fn defined(&mut self, cell: Cell, ty: TypeId, declared: TypeId, place: &Place) -> bool {
        let store = self.cx.store;
        let schema = self.cx.schema;
        let fits = match (&schema[ty].underlying, store.value(cell)) {
            (Underlying::Select(_) | Underlying::Enumeration(_), Value::Token(Token::External, name)) => {
                self.external(name, schema.base_of_type(ty), place, || schema[declared].naming.name.clone())
            }
            (Underlying::Select(_), _) => return self.select(cell, ty, place),
            // Narrowing a select does not change how its values are written (ISO 10303-21, 12.2.8).
            (_, Value::Typed(written, inner))
                if place.slot.is_narrowed() && schema.is_kind_of(written, ty) =>
            {
                return self.defined(inner, written, written, place);
            }
            (_, Value::Typed(..) | Value::Unset) => {
                self.mismatch(cell, place, || schema[declared].naming.name.clone())
            }
            (Underlying::Domain(domain), _) => match schema[*domain] {
                Domain::Type(renamed) => self.defined(cell, renamed, declared, place),
                _ => self.value(cell, *domain, place),
            },
            (Underlying::Enumeration(items), value) => {
                matches!(value, Value::Item(item) if items.contains(&item))
                    || self.mismatch(cell, place, || {
                        let names: Vec<_> = items.iter().map(|&item| &*schema[item]).collect();
                        format!("{} ({})", schema[declared].naming.name, excerpt(&names.join(", ")))
                    })
            }
        };
        if fits && self.options.rules && !schema[ty].rules.is_empty() {
            let this = self.evaluated(place, |cx, owner| cx.stored_as(cell, declared, owner));
            let subject = Subject { instance: Some(place.id), path: Some(&|| place.path()) };
            self.type_rules(ty, &this.unwrap_or(Val::UNSET), subject);
        }
        fits
    }

    pub(super) fn select_rules(&mut self, select: TypeId, this: &Val<'m>, subject: Subject) {
        let branch = self.branch(select, this, true).or_else(|| self.branch(select, this, false));
        branch.into_iter().flatten().for_each(|ty| self.type_rules(ty, this, subject));
    }

    pub(super) fn type_rules(&mut self, ty: TypeId, this: &Val<'m>, subject: Subject) {
        self.cx.schema[ty].rules.iter().for_each(|&rule| self.where_rule(rule, this, subject));
    }

    fn select(&mut self, cell: Cell, select: TypeId, place: &Place) -> bool {
        let store = self.cx.store;
        let schema = self.cx.schema;
        let fits = match store.value(cell) {
            Value::Instance(id) if store.shape(id).is_a(Named::Type(select)) => true,
            Value::Typed(ty, _) if schema[ty].is_foreign && schema.is_kind_of(ty, select) => {
                self.wrong(place, Code::NotInterfaced, || {
                    let name = &schema[ty].naming.name;
                    let interface = interface_for(&schema[ty].naming);
                    format!("{name} has no values in the schema {}, which lacks {interface}", schema.name())
                })
            }
            Value::Typed(ty, inner) if schema.is_kind_of(ty, select) => self.defined(inner, ty, ty, place),
            _ => self
                .mismatch(cell, place, || format!("a member of the select {}", schema[select].naming.name)),
        };
        if fits && self.options.rules && schema[select].has_select_rules {
            let this =
                self.evaluated(place, |cx, owner| cx.stored_as(cell, select, owner)).unwrap_or(Val::UNSET);
            self.select_rules(
                select,
                &this,
                Subject { instance: Some(place.id), path: Some(&|| place.path()) },
            );
        }
        fits
    }

    /// The selects that lead from `select` to the value's type. A value needs only one way in, so
    /// with `only_valid` only those are tried whose rules it keeps.
    fn branch(&self, select: TypeId, this: &Val<'m>, only_valid: bool) -> Option<Vec<TypeId>> {
        let schema = self.cx.schema;
        let mut ways = std::collections::VecDeque::from([vec![select]]);
        let mut seen = FxHashSet::from_iter([select]);
        while let Some(way) = ways.pop_front() {
            let last = &schema[way[way.len() - 1]];
            let Underlying::Select(members) = &last.underlying else { continue };
            if only_valid && way.len() > 1 && last.rules.iter().any(|&rule| self.would_violate(rule, this)) {
                continue;
            }
            for &member in members.iter().filter(|&&member| self.cx.has_type(this, member)) {
                match member {
                    Named::Type(inner) if schema.is_select(inner) => {
                        ways.extend(seen.insert(inner).then(|| [&way[..], &[inner]].concat()))
                    }
                    _ => return Some(way),
                }
            }
        }
        None
    }

    /// Evaluates something that a type needs, such as a bound, and reports a failure.
    pub(super) fn evaluated<T>(
        &mut self,
        place: &Place,
        work: impl FnOnce(&Cx<'m>, &Val<'m>) -> T,
    ) -> Option<T> {
        let result = self
            .cx
            .evaluate(self.budget_after(self.bound_runaways), || work(&self.cx, &Val::instance(place.id)));
        if let Err(failure) = &result {
            self.bound_runaways += self.note_runaway(failure);
            self.fault(place.id, Code::NotEvaluated, Some(place), || {
                format!("a bound could not be evaluated: {}", failure.message)
            });
        }
        result.ok()
    }

    #[inline]
    fn bound(&mut self, bound: Bound, place: &Place) -> Option<i64> {
        match bound {
            Bound::Open => None,
            Bound::Fixed(value) => Some(value),
            Bound::Computed(_) => self.evaluated(place, |cx, owner| cx.bound(bound, owner))?,
        }
    }

    fn width(&mut self, length: usize, width: Width, unit: &str, place: &Place) -> bool {
        let most = self.bound(width.most, place);
        let bounds = (most.filter(|_| width.fixed), most);
        if !is_within(length, bounds) {
            self.wrong(place, Code::OutOfBounds, || {
                format!("expected {} {unit}, found {length}", describe_bounds(bounds))
            });
        }
        true
    }

    fn aggregate(&mut self, items: &[Cell], of: &'m AggregateDomain, place: &Place) -> bool {
        let mut bounds = (self.bound(of.low, place), self.bound(of.high, place));
        let mut first = 1;
        if of.kind == AggregateKind::Array {
            let size = bounds.0.zip(bounds.1).map(|(low, high)| high.saturating_sub(low).saturating_add(1));
            first = bounds.0.unwrap_or(1);
            bounds = (size, size);
        }
        if !is_within(items.len(), bounds) {
            self.wrong(place, Code::OutOfBounds, || {
                format!("expected {} elements, found {}", describe_bounds(bounds), items.len())
            });
        }
        let mut fits = true;
        let at = |index: usize| Place { inside: Some((place, first.saturating_add(index as i64))), ..*place };
        for (index, &item) in items.iter().enumerate() {
            fits &= of.optional && item == Cell::UNSET
                || self.plainly_fits(item, of.element)
                || self.value(item, of.element, &at(index));
        }
        if let Some(index) = (of.unique && items.len() > 1).then(|| self.repeated(items, of, place)).flatten()
        {
            let store = self.cx.store;
            self.wrong(&at(index), Code::RepeatedElement, || {
                format!("{} is repeated, and the elements must be unique", store.describe(items[index]))
            });
        }
        fits
    }

    /// The position of the first element that an earlier one is the same as.
    fn repeated(&mut self, items: &[Cell], of: &'m AggregateDomain, place: &Place) -> Option<usize> {
        let store = self.cx.store;
        if items.iter().all(|&item| matches!(store.value(item), Value::Instance(_))) {
            let mut seen = FxHashSet::default();
            return (0..items.len()).find(|&at| {
                if items.len() > 32 { !seen.insert(items[at]) } else { items[..at].contains(&items[at]) }
            });
        }
        self.evaluated(place, |cx, owner| {
            let mut seen: FxHashMap<u64, Vec<Val>> = FxHashMap::default();
            items.iter().position(|&item| {
                let value = cx.stored(item, cx.schema.reading(of.element), owner);
                let earlier = seen.entry(cx.hash(&value)).or_default();
                let is_repeated = earlier.iter().any(|other| cx.same(other, &value).is_true());
                earlier.extend(Some(value).filter(|value| !value.is_unset()));
                is_repeated
            })
        })?
    }
}
