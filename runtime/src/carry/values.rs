//! One value, as the new schema has it. A cell that needs no change stays where it is.

use super::{Carrier, Gap};
use crate::Parameter;
use crate::schema::{AggregateKind, Base, Domain, DomainId, Schema, TypeId};
use crate::store::{Cell, Token, Value};

/// Whether a value is of the right sort for a type. Bounds, rules and the entities of references are for validation.
fn has_form(value: &Parameter, base: Base, schema: &Schema) -> bool {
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
        (Parameter::Reference(_), Base::Plain(Domain::Entity(_)) | Base::Select(_)) => true,
        (Parameter::List(items), Base::Plain(Domain::Aggregate(of))) => {
            items.iter().all(|item| has_form(item, schema.base(of.element), schema))
        }
        (Parameter::Typed(name, _), Base::Select(select)) => {
            schema.type_named(name).is_some_and(|ty| schema.is_kind_of(ty, select))
        }
        _ => false,
    }
}

impl Carrier<'_> {
    /// `None` if the plan drops it. `old` is its declared type, if it has one.
    #[inline]
    pub(super) fn value(
        &mut self,
        cell: Cell,
        old: Option<DomainId>,
        new: Base,
    ) -> Result<Option<Cell>, Gap> {
        let from = self.from;
        match (from.value(cell), new) {
            (Value::Unset, _)
            | (Value::Real(_), Base::Plain(Domain::Real))
            | (Value::Text(_), Base::Plain(Domain::String(_))) => Ok(Some(cell)),
            (Value::Instance(id), _) if self.is_dropped[from.entry(id).shape as usize] => Ok(None),
            (Value::Instance(_), Base::Plain(Domain::Entity(_)) | Base::Select(_)) => Ok(Some(cell)),
            _ => self.other_value(
                cell,
                old.and_then(|old| if let Domain::Type(ty) = from.schema[old] { Some(ty) } else { None }),
                old.map_or(Base::ANY, |old| from.schema.base(old)),
                new,
            ),
        }
    }

    fn other_value(
        &mut self,
        cell: Cell,
        declared: Option<TypeId>,
        old: Base,
        new: Base,
    ) -> Result<Option<Cell>, Gap> {
        let (from, schema) = (self.from, self.schema);
        let is_faulty = || {
            !has_form(&from.parameter(cell), old, &from.schema) || matches!(old, Base::Plain(Domain::Generic))
        };
        let carried = match (from.value(cell), new) {
            (Value::List(items), Base::Plain(Domain::Aggregate(_) | Domain::Generic)) => {
                self.list(cell, items, old, new)?
            }
            (_, Base::Plain(Domain::Aggregate(of)))
                if !is_faulty() && !matches!(schema.base(of.element), Base::Plain(Domain::Aggregate(_))) =>
            {
                let element = self.other_value(cell, declared, old, schema.base(of.element))?;
                self.to.arena.list(element.as_slice())
            }
            (Value::Typed(ty, inner), _) => return self.typed(ty, inner, new),
            (Value::Instance(_), Base::Plain(Domain::Entity(_)) | Base::Select(_)) => cell,
            (Value::Labelled(label, inner), _) => match self.value(inner, None, Base::ANY)? {
                Some(inner) => self.to.typed(label, inner),
                None => return Ok(None),
            },
            (_, Base::Select(select)) if !is_faulty() => {
                let member =
                    self.member(declared, &from.parameter(cell), select).ok_or_else(|| self.misfit(cell))?;
                let inner = self.other_value(cell, declared, old, schema.base_of_type(member))?;
                return Ok(inner.map(|inner| self.to.arena.typed(member, inner)));
            }
            (Value::Item(item), _) => return self.item(&from.schema[item], declared, is_faulty, new),
            (Value::Token(Token::Item, item), _) => self.to.item(item),
            (Value::Integer(value), Base::Plain(Domain::Real)) if value.unsigned_abs() < 1 << 53 => {
                Cell::real(value as f64).unwrap_or(cell)
            }
            (Value::Real(_), Base::Plain(Domain::Integer)) if let Some(whole) = cell.whole_real() => {
                self.to.arena.integer(whole)
            }
            _ if !has_form(&from.parameter(cell), new, schema) && !is_faulty() => {
                return Err(self.misfit(cell));
            }
            (Value::List(items), _) => self.list(cell, items, old, Base::ANY)?,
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
                (self.schema.base(of.element), of.kind == AggregateKind::Array)
            }
            _ => (Base::ANY, true),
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

    fn typed(&mut self, ty: TypeId, inner: Cell, new: Base) -> Result<Option<Cell>, Gap> {
        let from = &self.from.schema;
        let schema = self.schema;
        let name = &from[ty].naming.name;
        let old = from.base_of_type(ty);
        if self.directions.drops.contains(name) {
            return Ok(None);
        }
        if !matches!(new, Base::Select(_) | Base::Plain(Domain::Generic)) {
            return self.other_value(inner, Some(ty), old, new);
        }
        let missing = || format!("the new schema has no type {name}: rename or drop it in the plan");
        let same = schema.type_named(self.directions.renamed(name)).ok_or_else(missing)?;
        Ok(self
            .other_value(inner, Some(ty), old, schema.base_of_type(same))?
            .map(|inner| self.to.arena.typed(same, inner)))
    }

    fn item(
        &mut self,
        item: &str,
        declared: Option<TypeId>,
        is_faulty: impl Fn() -> bool,
        new: Base,
    ) -> Result<Option<Cell>, Gap> {
        let from = &self.from.schema;
        let Self { directions, schema, .. } = &*self;
        let keys = || {
            declared
                .into_iter()
                .flat_map(|ty| from.lineage(ty))
                .map(|ty| format!("{}.{}", from[ty].naming.name, item.to_lowercase()))
        };
        if !directions.drops.is_empty() && keys().any(|key| directions.drops.contains(&key)) {
            return Ok(None);
        }
        let renamed = (!directions.renames.is_empty())
            .then(|| keys().find_map(|key| directions.renames.get(&key)))
            .flatten();
        let item = renamed.map_or(item, String::as_str);
        let fits = match (new, schema.symbol(item)) {
            (Base::Enumeration(items), Some(symbol)) => items.contains(&symbol),
            _ => has_form(&Parameter::Enumeration(item.to_owned()), new, schema),
        };
        if fits || is_faulty() {
            return Ok(Some(self.to.item(item)));
        }
        Err(keys().last().map_or(format!("its new type cannot hold .{item}."), |key| {
            format!("its new type has no item {key}: rename or drop it in the plan")
        }))
    }

    /// The type under which a select takes a bare value: the one that it had, or else the only one that fits.
    fn member(&self, declared: Option<TypeId>, value: &Parameter, select: TypeId) -> Option<TypeId> {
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
        own.find(|&ty| schema.is_kind_of(ty, select) && !schema.is_select(ty))
            .or(if let [only] = fitting[..] { Some(only) } else { None })
    }

    /// A default as its attribute's type has it. A string can name an item.
    pub(super) fn fitted(&self, value: &Parameter, base: Base) -> Option<Parameter> {
        let schema = self.schema;
        let typed = |ty: TypeId, inner| {
            Some(Parameter::Typed(
                schema[ty].naming.keyword.clone(),
                self.fitted(inner, schema.base_of_type(ty))?.into(),
            ))
        };
        let fitted = match (value, base) {
            (Parameter::String(item), Base::Enumeration(_)) => Parameter::Enumeration(item.to_uppercase()),
            (Parameter::Real(real), Base::Plain(Domain::Integer)) => {
                Parameter::Integer(Cell::real(*real)?.whole_real()?)
            }
            (Parameter::List(items), Base::Plain(Domain::Aggregate(of))) => Parameter::List(
                items.iter().map(|item| self.fitted(item, schema.base(of.element))).collect::<Option<_>>()?,
            ),
            (Parameter::Typed(name, inner), Base::Select(_)) => {
                typed(schema.type_named(self.directions.renamed(&name.to_lowercase()))?, inner)?
            }
            (Parameter::Typed(_, inner), _) => self.fitted(inner, base)?,
            (Parameter::Unset | Parameter::Reference(_), _) => value.clone(),
            (_, Base::Select(select)) => typed(self.member(None, value, select)?, value)?,
            _ => value.clone(),
        };
        has_form(&fitted, base, schema).then_some(fitted)
    }
}
