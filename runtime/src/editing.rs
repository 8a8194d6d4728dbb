//! Changing a store by the names of entities and attributes, and copying between stores.

use std::collections::HashMap;
use std::sync::Arc;

use crate::finding::excerpt;
use crate::formats::notation::part21;
use crate::schema::{Access, Base, Domain, Shape, ambiguous_name};
use crate::store::{Cell, InstanceId, State, Tags, Token};
use crate::{Error, Kind, Parameter, RemoveOptions, Result, Schema, Store, limits};

/// Which instance is the copy of which, after [`Store::merge`] or [`Store::import_all`].
#[derive(Debug, Clone)]
pub struct Copies {
    names: HashMap<u64, u64>,
    pub(crate) from: Tags,
    pub(crate) to: Tags,
}

impl Copies {
    /// The name of the copy of `#name`.
    pub fn name(&self, name: u64) -> Option<u64> {
        self.names.get(&name).copied()
    }
}

impl Store {
    /// Adds an instance of an entity, or of several that are joined by `+`, and returns its name.
    /// Types are checked now, and rules by [`validate`](Store::validate).
    ///
    /// # Errors
    ///
    /// A name is unknown, given twice, or that of several attributes, which `entity.name` tells apart; a value
    /// does not fit its attribute; or a required one is missing. The store is then unchanged.
    pub fn insert<'n>(
        &mut self,
        entity: &str,
        values: impl IntoIterator<Item = (&'n str, Parameter)>,
    ) -> Result<u64> {
        let entities = entity.split('+').map(|name| self.schema.entity(name.trim()).map(|entity| entity.id));
        let entities: Vec<_> = entities.collect::<Result<_>>()?;
        let shape_id = self.legal_shape(&entities)?;
        let shape = Arc::clone(&self.shapes[shape_id as usize]);
        let mark = self.arena.mark();
        let mut cells: Vec<_> =
            shape.slots.iter().map(|slot| if slot.derived { Cell::DERIVED } else { Cell::UNSET }).collect();
        let mut is_given = vec![false; cells.len()];
        let encode = |(name, value): (&str, Parameter)| {
            let (slot, cell) = self.encoded(&shape, None, name, &value)?;
            if std::mem::replace(&mut is_given[slot], true) && !self.arena.is_same(cells[slot], cell) {
                let attribute = self.schema.attribute_path(shape.slots[slot].attribute);
                return Err(Error::attribute(None, attribute, "is given two values".to_owned()));
            }
            cells[slot] = cell;
            Ok(())
        };
        let checked =
            values.into_iter().try_for_each(encode).and_then(|()| self.check_types(shape_id, &cells, None));
        checked.inspect_err(|_| self.arena.rewind(mark))?;
        self.add(None, shape_id, &cells).map(|id| self.entry(id).name)
    }

    /// Gives an explicit attribute of the instance `#name` a new value.
    ///
    /// # Errors
    ///
    /// As for [`Store::insert`]; or the instance's record is out of step with its attributes.
    pub fn set(&mut self, name: u64, attribute: &str, value: impl Into<Parameter>) -> Result<()> {
        let id = self.named(name)?;
        if self.entry(id).state == State::Irregular {
            return Err(Error::Combination(format!(
                "#{name} cannot be changed: it does not fit its entities"
            )));
        }
        let shape_id = self.entry(id).shape;
        let mark = self.arena.mark();
        let shape = Arc::clone(&self.shapes[shape_id as usize]);
        let mut cells = self.cells(id).to_vec();
        let checked = self.encoded(&shape, Some(name), attribute, &value.into()).and_then(|(slot, cell)| {
            cells[slot] = cell;
            self.check_types(shape_id, &cells, Some((name, slot))).map(|()| (slot, cell))
        });
        let change = checked.inspect_err(|_| self.arena.rewind(mark))?;
        self.assign(id, [change], State::Regular);
        Ok(())
    }

    /// Removes the instance `#name`.
    ///
    /// # Errors
    ///
    /// There is none, or something still refers to it.
    pub fn remove(&mut self, name: u64) -> Result<()> {
        self.remove_with(name, &RemoveOptions::new()).map(drop)
    }

    /// Removes the instance `#name`, and all that nothing else leads to. Returns how many that was.
    ///
    /// That [can be more than is meant](RemoveOptions::unused): a usage can take a whole product with it.
    /// [`preview_removal`](Store::preview_removal) tells beforehand.
    ///
    /// # Errors
    ///
    /// As for [`Store::remove`].
    pub fn remove_with_unused(&mut self, name: u64) -> Result<usize> {
        self.remove_with(name, &RemoveOptions::new().unused(true)).map(|removal| removal.removed.len())
    }

    /// Copies the instances of `from` that have these names, with all that they refer to. What several
    /// of them share is copied once.
    ///
    /// `from` may have another schema, if this one has its entities with the same attributes.
    ///
    /// # Errors
    ///
    /// One of them refers to a name that is not defined, or does not fit this schema. The store is then unchanged.
    pub fn import_all(&mut self, from: &Store, names: impl IntoIterator<Item = u64>) -> Result<Copies> {
        let roots: Vec<_> = names.into_iter().map(|name| from.named(name)).collect::<Result<_>>()?;
        let ids = from.closure(roots);
        self.copy_in(from, &ids, &[]).map(|first| self.copies(from, &ids, first))
    }

    /// Copies all instances and anchors of `other`, under new names. Nothing is joined for being alike.
    ///
    /// # Errors
    ///
    /// As for [`Store::import_all`]; or both have an anchor of one name.
    pub fn merge(&mut self, other: &Store) -> Result<Copies> {
        let ids = Vec::from_iter(other.ids());
        let first = self.copy_in(other, &ids, &other.header.anchors)?;
        // What its reader lost is still lost, and writing must say so.
        self.unread.append(other.unread.clone());
        Ok(self.copies(other, &ids, first))
    }

    fn copies(&self, from: &Store, ids: &[InstanceId], first: u64) -> Copies {
        let names = ids.iter().map(|&id| from.entry(id).name).zip(first..).collect();
        Copies { names, from: from.tags.clone(), to: self.tags.clone() }
    }

    pub(crate) fn named(&self, name: u64) -> Result<InstanceId> {
        self.id_of(name).ok_or_else(|| Error::UnknownName(format!("there is no instance #{name}")))
    }

    fn encoded(
        &mut self,
        shape: &Shape,
        instance: Option<u64>,
        name: &str,
        value: &Parameter,
    ) -> Result<(usize, Cell)> {
        let schema = Arc::clone(&self.schema);
        let member = schema.known_member(shape, name)?;
        let namesakes = schema.namesakes(shape, name);
        if !namesakes.is_empty() {
            return Err(ambiguous_name(&namesakes));
        }
        let encoded = match member.access {
            Access::Slot(slot) => {
                self.cell_of(value, &schema, schema.base(member.domain), 1).map(|cell| (slot, cell))
            }
            _ => Err("it is computed, and cannot be given a value".to_owned()),
        };
        encoded
            .map_err(|message| Error::attribute(instance, schema.attribute_path(member.attribute), message))
    }

    pub(crate) fn cell_of(
        &mut self,
        value: &Parameter,
        schema: &Schema,
        base: Base,
        depth: usize,
    ) -> Result<Cell, String> {
        if depth >= limits::NESTING {
            return Err("the value is nested too deep for a file".to_owned());
        }

        match (value, base) {
            (Parameter::Unset, _) => Ok(Cell::UNSET),
            (Parameter::Integer(value), Base::Plain(Domain::Real)) => {
                self.cell_of(&Parameter::Real(*value as f64), schema, base, depth)
            }
            (Parameter::Integer(value), _) => Ok(self.arena.integer(*value)),
            (Parameter::Real(value), _) => {
                Cell::real(*value).ok_or_else(|| "a real must be finite".to_owned())
            }
            (Parameter::String(text), _) => Ok(self.arena.text(text)),
            (Parameter::Binary(bits), _) => Ok(self.arena.token(Token::Binary, &bits.to_string())),
            (Parameter::Enumeration(name), _) => Ok(self.item(name)),
            (Parameter::Reference(name), _) => {
                Ok(self.id_of(*name).map_or_else(|| self.arena.name(*name), Cell::instance))
            }
            (Parameter::List(items), _) => {
                let element = schema.element_of(base);
                let cells = items.iter().map(|item| self.cell_of(item, schema, element, depth + 1));
                let cells: Vec<_> = cells.collect::<Result<_, _>>()?;
                Ok(self.arena.list(&cells))
            }
            (Parameter::Typed(name, inner), _) => {
                let base = schema.type_named(name).map_or(Base::ANY, |ty| schema.base_of_type(ty));
                let inner = self.cell_of(inner, schema, base, depth + 1)?;
                Ok(self.typed(name, inner))
            }
            (Parameter::External(text), _)
                if value.to_string().parse::<Parameter>().ok().as_ref() == Some(value) =>
            {
                Ok(self.arena.token(Token::External, text))
            }
            _ => Err(format!("{} cannot be stored", excerpt(&format!("{value:?}")))),
        }
    }

    /// Checks all the values, or that of one slot of a named instance.
    fn check_types(&mut self, shape: u32, cells: &[Cell], only: Option<(u64, usize)>) -> Result<()> {
        let faults = self.with_trial_instance(shape, cells, Store::type_faults);
        let shape = &self.shapes[shape as usize];
        let fault = faults.errors().filter(|fault| fault.kind != Kind::Subtype).find_map(|fault| {
            let name = fault.path.as_deref()?.split('[').next()?;
            let mut slots =
                shape.slots.iter().enumerate().filter(|(at, _)| only.is_none_or(|only| only.1 == *at));
            let (_, slot) = slots.find(|(_, slot)| slot.name == name)?;
            let attribute = self.schema.attribute_path(slot.attribute);
            Some(Error::attribute(only.map(|only| only.0), attribute, fault.message.clone()))
        });
        fault.map_or(Ok(()), Err)
    }
}

/// A value as Part 21 writes it, such as `'text'`, `(1.,2.)` or `#12`.
impl std::str::FromStr for Parameter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Parameter> {
        part21::parameter_of(text.trim(), &Arc::default()).ok_or_else(|| {
            Error::Input(format!("`{}` is not a value of Part 21, such as 'text', 1.5 or #12", excerpt(text)))
        })
    }
}

impl From<&str> for Parameter {
    fn from(text: &str) -> Parameter {
        Parameter::String(text.to_owned())
    }
}

impl From<&String> for Parameter {
    fn from(text: &String) -> Parameter {
        Parameter::String(text.clone())
    }
}

impl From<String> for Parameter {
    fn from(text: String) -> Parameter {
        Parameter::String(text)
    }
}

impl From<f64> for Parameter {
    fn from(value: f64) -> Parameter {
        Parameter::Real(value)
    }
}

impl From<i64> for Parameter {
    fn from(value: i64) -> Parameter {
        Parameter::Integer(value)
    }
}

impl From<bool> for Parameter {
    fn from(value: bool) -> Parameter {
        Parameter::Enumeration(if value { "T" } else { "F" }.to_owned())
    }
}
