//! One value, as the new schema has it. A cell that needs no change stays where it is.

use super::{Carrier, Gap, Typing};
use crate::Parameter;
use crate::schema::{AggregateKind, Base, Domain, DomainId, Schema, TypeId};
use crate::store::{Cell, Token, Value};

/// Whether a value is of the right sort for a type. Bounds, rules and the entities of references are for validation.
pub(super) fn has_form(value: &Parameter, base: Base, schema: &Schema) -> bool {
    match (value, base) {
        (Parameter::Unset, _) | (_, Base::Plain(Domain::Generic)) => true,
        (Parameter::Integer(_), Base::Plain(Domain::Integer | Domain::Real | Domain::Number)) => true,
        (Parameter::Real(_), Base::Plain(Domain::Real | Domain::Number)) => true,
        (Parameter::String(_), Base::Plain(Domain::String(_)))
        | (Parameter::Binary(_), Base::Plain(Domain::Binary(_))) => true,
        (Parameter::Enumeration(item), Base::Plain(Domain::Boolean)) => ["T", "F"].contains(&item.as_str()),
        (Parameter::Enumeration(item), Base::Plain(Domain::Logical)) => {
            ["T", "F", "U"].contains(&item.as_str())
        }
        (Parameter::Enumeration(item), Base::Enumeration(items)) => {
            schema.symbol(item).is_some_and(|item| items.contains(&item))
        }
        (
            Parameter::Reference(_) | Parameter::Constructed(_),
            Base::Plain(Domain::Entity(_)) | Base::Select(_),
        ) => true,
        (Parameter::List(items), Base::Plain(Domain::Aggregate(of))) => {
            items.iter().all(|item| has_form(item, schema.base(of.element), schema))
        }
        (Parameter::Typed(name, _), Base::Select(select)) => {
            schema.type_named(name).is_some_and(|ty| schema.is_kind_of(ty, select))
        }
        _ => false,
    }
}

impl<'a> Carrier<'a> {
    /// `None` if the plan drops it. `old` is its declared type, if it has one.
    #[inline]
    pub(super) fn value(
        &mut self,
        cell: Cell,
        old: Option<DomainId>,
        new: Typing<'a>,
    ) -> Result<Option<Cell>, Gap> {
        let from = self.from;
        match (from.value(cell), new.base) {
            (Value::Unset, _)
            | (Value::Real(_), Base::Plain(Domain::Real))
            | (Value::Text(_), Base::Plain(Domain::String(_))) => Ok(Some(cell)),
            (Value::Instance(id), _) if !self.is_kept[id.index()] => {
                let is_unanswered = self.unanswered.contains(&id);
                self.within.meets_unanswered |= is_unanswered;
                self.within.is_reduced |= !is_unanswered;
                Ok(None)
            }
            (Value::Instance(_), Base::Plain(Domain::Entity(_)) | Base::Select(_)) => Ok(Some(cell)),
            _ => self.other_value(cell, old.map_or(Typing::ANY, |old| Typing::of(&from.schema, old)), new),
        }
    }

    fn other_value(&mut self, cell: Cell, old: Typing<'a>, new: Typing<'a>) -> Result<Option<Cell>, Gap> {
        let (from, schema) = (self.from, self.schema);
        let is_faulty = || {
            !has_form(&from.parameter(cell), old.base, &from.schema)
                || matches!(old.base, Base::Plain(Domain::Generic))
        };
        let carried = match (from.value(cell), new.base) {
            (Value::List(items), Base::Plain(Domain::Aggregate(_) | Domain::Generic)) => {
                self.list(cell, items, old.base, new.base)?
            }
            (Value::Typed(ty, inner), _) if new.declared.is_some_and(|new| self.meanings.keeps(ty, new)) => {
                return self.typed(ty, inner, new);
            }
            (_, Base::Plain(Domain::Aggregate(of)))
                if !is_faulty() && !matches!(schema.base(of.element), Base::Plain(Domain::Aggregate(_))) =>
            {
                let element = self.other_value(cell, old, Typing::of(schema, of.element))?;
                self.to.arena.list(element.as_slice())
            }
            // A type that was written where the old schema had no select is a fault that validation tells.
            (Value::Typed(ty, inner), Base::Plain(_) | Base::Enumeration(_))
                if matches!(old.base, Base::Select(_))
                    && !matches!(new.base, Base::Plain(Domain::Generic)) =>
            {
                let name = &from.schema[ty].naming.name;
                if self.directions.drops.contains(name) {
                    return self.typed(ty, inner, new);
                }
                return Err(format!(
                    "its new type would forget that this is a value of {name}: rename that in the plan"
                ));
            }
            (Value::Typed(ty, inner), _) => return self.typed(ty, inner, new),
            (Value::Instance(_), Base::Plain(Domain::Entity(_)) | Base::Select(_)) => cell,
            (Value::Labelled(label, inner), _) => match self.value(inner, None, Typing::ANY)? {
                Some(inner) => self.to.typed(label, inner),
                None => return Ok(None),
            },
            (_, Base::Select(select)) if !is_faulty() => {
                let member = self
                    .member(old.declared, &from.parameter(cell), select)
                    .ok_or_else(|| self.misfit(cell))?;
                let inner = self.other_value(cell, old, Typing::of_type(schema, member))?;
                return Ok(inner.map(|inner| self.to.arena.typed(member, inner)));
            }
            (Value::Item(item), _) => return self.item(&from.schema[item], old, is_faulty, new.base),
            (Value::Token(Token::Item, item), _) => self.to.item(item),
            (Value::Integer(value), Base::Plain(Domain::Real)) => {
                if value as f64 as i128 != i128::from(value) {
                    self.within.doubt =
                        Some("an integer has more digits than a real keeps, and is rounded".to_owned());
                }
                Cell::real(value as f64).unwrap_or(cell)
            }
            (Value::Real(_), Base::Plain(Domain::Integer)) if let Some(whole) = cell.whole_real() => {
                self.to.arena.integer(whole)
            }
            _ if !has_form(&from.parameter(cell), new.base, schema) && !is_faulty() => {
                return Err(self.misfit(cell));
            }
            (Value::List(items), _) => self.list(cell, items, old.base, Base::ANY)?,
            _ => cell,
        };
        Ok(Some(carried))
    }

    fn misfit(&self, cell: Cell) -> Gap {
        let sort = match self.from.value(cell) {
            Value::List(_) => "an aggregate",
            Value::Instance(_) => "a reference",
            Value::Text(_) => "a string",
            _ => "a value",
        };
        format!("its new type cannot hold {sort} such as this")
    }

    fn list(&mut self, cell: Cell, items: &[Cell], old: Base, new: Base) -> Result<Cell, Gap> {
        let old = if let Base::Plain(Domain::Aggregate(of)) = old { Some(of.element) } else { None };
        let (element, keeps_places) = match new {
            Base::Plain(Domain::Aggregate(of)) => {
                (Typing::of(self.schema, of.element), of.kind == AggregateKind::Array)
            }
            _ => (Typing::ANY, true),
        };
        let mut changed: Option<Vec<Cell>> = None;
        for (at, &item) in items.iter().enumerate() {
            let carried = self.value(item, old, element)?.or(keeps_places.then_some(Cell::UNSET));
            if changed.is_some() || carried != Some(item) {
                changed.get_or_insert_with(|| items[..at].to_vec()).extend(carried);
            }
        }
        Ok(changed.map_or(cell, |items| self.to.arena.list(&items)))
    }

    fn typed(&mut self, ty: TypeId, inner: Cell, new: Typing<'a>) -> Result<Option<Cell>, Gap> {
        let from = &*self.from.schema;
        let name = &from[ty].naming.name;
        let old = Typing::of_type(from, ty);
        if self.directions.drops.contains(name) {
            self.within.is_reduced = true;
            return Ok(None);
        }
        let new_name = self.directions.renamed(name);
        self.within.is_renamed |= new_name != name;
        if !matches!(new.base, Base::Select(_) | Base::Plain(Domain::Generic)) {
            return self.other_value(inner, old, new);
        }
        let missing = || format!("the new schema has no type {name}: rename or drop it in the plan");
        let same = self.schema.type_named(new_name).ok_or_else(missing)?;
        let new = Typing::of_type(self.schema, same);
        let doubt = self.doubts_of_types.entry(ty).or_insert_with(|| self.meanings.doubt(old, new));
        if doubt.is_some() {
            self.within.doubt.clone_from(doubt);
        }
        Ok(self.other_value(inner, old, new)?.map(|inner| self.to.arena.typed(same, inner)))
    }

    fn item(
        &mut self,
        item: &str,
        old: Typing,
        is_faulty: impl Fn() -> bool,
        new: Base,
    ) -> Result<Option<Cell>, Gap> {
        let from = &self.from.schema;
        let Self { directions, schema, .. } = *self;
        let keys = || {
            old.declared
                .into_iter()
                .flat_map(|ty| from.lineage(ty))
                .map(|ty| format!("{}.{}", from[ty].naming.name, item.to_lowercase()))
        };
        if !directions.drops.is_empty() && keys().any(|key| directions.drops.contains(&key)) {
            self.within.is_reduced = true;
            return Ok(None);
        }
        let renamed = (!directions.renames.is_empty())
            .then(|| keys().find_map(|key| directions.renames.get(&key)))
            .flatten();
        let item = renamed.map_or(item, String::as_str);
        self.within.is_renamed |= renamed.is_some();
        let was_item = matches!(old.base, Base::Enumeration(_));
        let fits = match (new, schema.symbol(item)) {
            // FALSE and an item called `f` are both written `.F.`, and have nothing else in common.
            _ if was_item != matches!(new, Base::Enumeration(_))
                && !matches!(new, Base::Plain(Domain::Generic)) =>
            {
                false
            }
            (Base::Enumeration(items), Some(symbol)) => items.contains(&symbol),
            _ => has_form(&Parameter::Enumeration(item.to_owned()), new, schema),
        };
        if fits || is_faulty() {
            return Ok(Some(self.to.item(item)));
        }
        Err(keys().last().filter(|_| was_item).map_or(format!("its new type cannot hold .{item}."), |key| {
            format!("its new type has no item {key}: rename or drop it in the plan")
        }))
    }

    /// The type under which a select takes a bare value: the one that it had, or else the only one that
    /// fits, unless that is a stranger to the one that it had.
    pub(super) fn member(
        &self,
        declared: Option<TypeId>,
        value: &Parameter,
        select: TypeId,
    ) -> Option<TypeId> {
        let from = &self.from.schema;
        let schema = self.schema;
        let lineage = declared.into_iter().flat_map(|ty| from.lineage(ty));
        let mut own =
            lineage.filter_map(|ty| schema.type_named(self.directions.renamed(&from[ty].naming.name)));
        let fitting: Vec<_> = schema[select]
            .leaves
            .iter()
            .copied()
            .filter(|&leaf| has_form(value, schema.base_of_type(leaf), schema))
            .collect();
        let is_related = |new| declared.is_none_or(|old| self.meanings.are_related(old, new));
        own.find(|&ty| schema.is_kind_of(ty, select) && !schema.is_select(ty))
            .or_else(|| if let [only] = fitting[..] { is_related(only).then_some(only) } else { None })
    }
}
