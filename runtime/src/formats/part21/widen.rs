//! Integers that stand for reals.

use crate::schema::{Base, Domain, Underlying};
use crate::store::{Arena, Cell, State, Value};
use crate::{Schema, Store};

/// Makes reals of the integers that stand where the schema wants reals, and says whether any did.
pub(super) fn widen_last_instance(store: &mut Store) -> bool {
    let Store { schema, arena, records, shapes, .. } = store;
    let Some(entry) = records.last().filter(|entry| entry.state == State::Regular) else { return false };
    let slots = shapes[entry.shape as usize].slots.iter().zip(entry.start as usize..);
    slots.fold(false, |any, (slot, at)| widen(schema, arena, at, schema.base(slot.domain)) | any)
}

fn widen(schema: &Schema, arena: &mut Arena, at: usize, base: Base) -> bool {
    let cell = arena.cells[at];
    let inner = match (arena.value(cell), base) {
        (Value::Integer(value), Base::Plain(Domain::Real)) => {
            return Cell::real(value as f64).map(|real| arena.cells[at] = real).is_some();
        }
        (Value::List(_), Base::Plain(Domain::Aggregate(of))) => of.element,
        (Value::Typed(ty, _), _) => match schema[ty].underlying {
            Underlying::Domain(domain) => domain,
            _ => return false,
        },
        _ => return false,
    };
    let base = schema.base(inner);
    arena.inner_range(cell).fold(false, |any, at| widen(schema, arena, at, base) | any)
}
