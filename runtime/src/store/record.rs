//! Instances as a file gives them, whether or not they fit their entities.

use super::{Arena, Cell, InstanceId, Parameter, Store};
use crate::finding::excerpt;
use crate::schema::{AttributeId, EntityId};

/// A keyword and its values.
pub(crate) type Part<'a> = (&'a str, &'a [Cell]);

/// A value under a name that fits no attribute of its instance.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Stray {
    pub name: String,
    pub value: Parameter,
    /// As its file had it, for writing it back.
    pub written: String,
}

impl Stray {
    /// What could not be read as a value may hide a reference too.
    pub fn may_refer(&self) -> bool {
        self.value.any(&|part| match part {
            Parameter::Invalid(text) => text.contains('#'),
            part => matches!(part, Parameter::Reference(_)),
        })
    }
}

impl Store {
    /// Returns the shape, if the values fit it.
    pub(crate) fn push_record(
        &mut self,
        name: u64,
        line: u32,
        parts: &[Part],
        is_complex: bool,
    ) -> Option<u32> {
        let entities: Vec<Option<EntityId>> =
            parts.iter().map(|part| self.schema.entity_named(part.0)).collect();
        let known: Vec<_> = entities.iter().flatten().copied().collect();
        let shape_id = self.intern_shape(&known);
        let shape = &self.shapes[shape_id as usize];
        let mut cells = vec![Cell::UNSET; shape.slots.len()];
        let mut fits = known.len() == parts.len();
        fits &= !is_complex
            || known.len() == shape.parts.len() && shape.entities().all(|entity| known.contains(&entity));
        for (entity, (_, values)) in entities.iter().zip(parts) {
            let Some(entity) = *entity else { continue };
            let slots = if is_complex { shape.slots_of(entity) } else { 0..cells.len() };
            fits &= slots.len() == values.len();
            cells[slots].iter_mut().zip(*values).for_each(|(cell, &value)| *cell = value);
        }
        for (cell, _) in cells.iter_mut().zip(&shape.slots).filter(|(_, slot)| fits && slot.is_real_in_part21)
        {
            *cell = narrowed(&mut self.arena, *cell);
        }
        let written = (!fits).then(|| as_written(&mut self.arena, parts, is_complex));
        self.push(name, line, shape_id, &cells, written);
        fits.then_some(shape_id)
    }

    /// For a message about an instance that does not fit its entities.
    pub(crate) fn why_irregular(&self, id: InstanceId) -> String {
        match self.unknown_keywords(id).next() {
            Some(keyword) => format!("the schema has no entity {}", excerpt(keyword)),
            None => "the values do not match the entity's attributes".to_owned(),
        }
    }

    /// Says why, if the value in the place of this attribute may be that of another.
    pub(crate) fn check_in_step(&self, id: InstanceId, attribute: AttributeId) -> Result<(), String> {
        let Some(parts) = self.written_parts(id) else { return Ok(()) };
        let shape = self.shape(id);
        let owner = self.schema[attribute].entity;
        let (entity, count) = match shape.leaves[..] {
            _ if shape.slot_of(attribute).is_none() => return Ok(()),
            [only] if !self.is_written_complex(id) => (only, shape.slots.len()),
            _ => (owner, shape.slots_of(owner).len()),
        };
        if parts.iter().any(|part| self.schema.entity_named(part.0) == Some(entity) && part.1.len() == count)
        {
            return Ok(());
        }
        Err("the record does not have the number of parameters that its entity has".to_owned())
    }
}

/// A list of labelled lists; a complex record ends in `*`, to tell `(A())` from `A()`.
pub(super) fn as_written(arena: &mut Arena, parts: &[Part], is_complex: bool) -> Cell {
    let mut labelled: Vec<_> = parts
        .iter()
        .map(|(keyword, values)| {
            let values = arena.list(values);
            arena.labelled(&keyword.to_ascii_uppercase(), values)
        })
        .collect();
    if is_complex {
        labelled.push(Cell::DERIVED);
    }
    arena.list(&labelled)
}

/// The value, with integers for the reals in it that are whole.
pub(crate) fn narrowed(arena: &mut Arena, cell: Cell) -> Cell {
    if let Some(whole) = cell.whole_real() {
        return arena.integer(whole);
    }
    for at in arena.inner_range(cell) {
        arena.cells[at] = narrowed(arena, arena.cells[at]);
    }
    cell
}
