//! Variables: what happens to a value that is given to one, and changes to their parts.

use super::value::Aggregate;
use super::{Cx, Data, Operand, Val};
use crate::schema::{AggregateKind, AttributeId};

/// One step from a variable to the part of it that is assigned.
#[derive(Debug, Clone)]
pub enum Step<'m> {
    /// `[index]`.
    Index(Val<'m>),
    /// `[first:last]`.
    Slice(Val<'m>, Val<'m>),
    /// `.attribute`.
    Attribute(AttributeId),
    /// `.name`, where only the instance can tell which attribute that is.
    Named(&'m str),
}

impl<'m> Cx<'m> {
    /// Changes each value that lies `depth` levels inside `value`.
    pub(super) fn at_depth(
        &self,
        value: &Val<'m>,
        depth: u32,
        change: &dyn Fn(&Val<'m>) -> Val<'m>,
    ) -> Val<'m> {
        if depth == 0 {
            let changed = change(value);
            return Val { tag: if changed.tag.ty().is_some() { changed.tag } else { value.tag }, ..changed };
        }
        let Some(items) = self.items(value) else { return value.clone() };
        let mut outer = items.to_aggregate();
        outer.items.iter_mut().for_each(|item| *item = self.at_depth(item, depth - 1, change));
        Val { tag: value.tag, ..self.finish(outer) }
    }

    /// A value that is given to something declared with an aggregate of `kind`, `depth` levels in.
    pub fn as_kind(&self, value: &Val<'m>, depth: u32, kind: AggregateKind) -> Val<'m> {
        let Some(items) = self.items(value) else { return value.clone() };
        let changed = if depth > 0 {
            // `at_depth` will not do, since two elements of a set can become equal, as `[1, 2]` and `[2, 1]`
            // do when they become sets.
            let (low, high) = items.bounds();
            let mut result =
                Aggregate { low, high, ..Aggregate::of(items.kind, Vec::with_capacity(items.len())) };
            items.iter().for_each(|item| result.push(self, self.as_kind(&item, depth - 1, kind)));
            self.finish(result)
        } else if items.kind == Some(kind) {
            return value.clone();
        } else if items.len() <= 1 {
            self.collect(kind, items.iter())
        } else {
            let mut result = Aggregate::of(Some(kind), Vec::with_capacity(items.len()));
            items.iter().for_each(|item| result.push(self, item));
            self.finish(result)
        };
        Val { tag: value.tag, ..changed }
    }

    /// Likewise for the bounds `[low:high]`. An array has its declared size whatever it is given:
    /// AP203 writes `[x, n]` for `[x : n]`, and then fills the array.
    pub fn with_bounds(
        &self,
        value: &Val<'m>,
        depth: u32,
        low: impl Operand<'m>,
        high: impl Operand<'m>,
    ) -> Val<'m> {
        let (low, high) = (&*low.val(), &*high.val());
        let (low, high) = (low.as_integer(), high.as_integer());
        let size = low
            .zip(high)
            .and_then(|(low, high)| usize::try_from(high.checked_sub(low)?.checked_add(1)?).ok());
        self.at_depth(value, depth, &|value| match self.items(value) {
            Some(items) if low.is_some() && items.bounds() != (low, high) => {
                let mut result = Aggregate { low, high, ..items.to_aggregate() };
                if let Some(size) = size.filter(|&size| {
                    items.kind == Some(AggregateKind::Array) && self.allows_size(size) && self.spend(size)
                }) {
                    result.items.resize(size, Val::UNSET);
                }
                self.finish(result)
            }
            _ => value.clone(),
        })
    }

    /// `variable[i].a := value`. The model is never changed: a stored part is copied first.
    pub fn assign(&self, variable: &mut Val<'m>, path: &[Step<'m>], value: Val<'m>) {
        let Some((step, rest)) = path.split_first() else { return *variable = value };
        let done = match step {
            Step::Index(index) if self.items(variable).is_some() || variable.is_unset() => {
                self.assign_element(variable, index, rest, value)
            }
            Step::Index(index) => self.splice(variable, index, index, &value).map(|text| *variable = text),
            Step::Slice(first, last) => {
                self.splice(variable, first, last, &value).map(|text| *variable = text)
            }
            Step::Attribute(attribute) => self.assign_attribute(variable, *attribute, rest, value),
            Step::Named(name) => {
                let member = self.shape_of(variable).and_then(|shape| shape.member_named(name, self.schema));
                member
                    .map(|member| member.attribute)
                    .and_then(|attribute| self.assign_attribute(variable, attribute, rest, value))
            }
        };
        // The parts of `?` are `?`, and stay so.
        if done.is_none() && !variable.is_unset() {
            self.fail("it assigns to an element or attribute that the variable does not have");
        }
        if !self.allows_height(variable.height()) {
            *variable = Val::UNSET;
        }
    }

    /// Published functions fill a list that has no value yet from its first element on.
    fn assign_element(
        &self,
        variable: &mut Val<'m>,
        index: &Val<'m>,
        rest: &[Step<'m>],
        value: Val<'m>,
    ) -> Option<()> {
        let Some(index) = index.as_integer() else {
            *variable = Val::UNSET;
            return None;
        };
        if variable.is_unset() && index == 1 {
            *variable = self.collect(AggregateKind::List, Vec::new());
        }
        let at = usize::try_from(index.checked_sub(self.items(variable)?.first_index())?).ok()?;
        let aggregate = self.make_mut(variable)?;
        if at == aggregate.items.len()
            && aggregate.kind != Some(AggregateKind::Array)
            && self.allows_size(at + 1)
        {
            aggregate.items.push(Val::UNSET);
        }
        aggregate.positions.take();
        let element = aggregate.items.get_mut(at)?;
        self.assign(element, rest, value);
        aggregate.height = aggregate.height.max(element.height() + 1);
        Some(())
    }

    fn assign_attribute(
        &self,
        variable: &mut Val<'m>,
        attribute: AttributeId,
        rest: &[Step<'m>],
        value: Val<'m>,
    ) -> Option<()> {
        let built = self.changeable(variable)?;
        built.shape.slot_of(attribute)?;
        let is_link = value.height() > 0;
        // Taking an aggregate out lets it be changed in place; an entity value may lead back here.
        let mut part = built.replace(attribute, Val::UNSET);
        if let Data::Built(_) = part.data {
            built.replace(attribute, part.clone());
        }
        self.assign(&mut part, rest, value);
        built.height.set(built.height.get().max(part.height() + 1));
        built.replace(attribute, part);
        if is_link {
            self.note_link(&built);
        }
        Some(())
    }

    fn edited_list(
        &self,
        list: &Val<'m>,
        position: &Val<'m>,
        edit: impl FnOnce(&mut Vec<Val<'m>>, usize) -> bool,
    ) -> Val<'m> {
        let (Some(items), Some(position)) = (self.items(list), position.as_integer()) else {
            return Val::UNSET;
        };
        let mut result = items.to_aggregate();
        if usize::try_from(position).is_ok_and(|position| edit(&mut result.items, position)) {
            self.finish(result)
        } else {
            self.fail(format!("INSERT or REMOVE at position {position} of a list of {}", items.len()))
        }
    }

    /// The list after `INSERT(list, item, position)`.
    pub fn insert(&self, list: &Val<'m>, item: &Val<'m>, position: impl Operand<'m>) -> Val<'m> {
        let position = &*position.val();
        self.edited_list(list, position, |items, at| {
            (at <= items.len()).then(|| items.insert(at, item.clone())).is_some()
        })
    }

    /// The list after `REMOVE(list, position)`.
    pub fn remove(&self, list: &Val<'m>, position: impl Operand<'m>) -> Val<'m> {
        let position = &*position.val();
        self.edited_list(list, position, |items, at| {
            (1..=items.len()).contains(&at).then(|| items.remove(at - 1)).is_some()
        })
    }
}
