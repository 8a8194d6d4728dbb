//! Keeps what an edit has not touched exactly as it was stored.
//!
//! A struct does not hold all that a file says. An integer in a `NUMBER` becomes an `f64`, which may round
//! it, and a value in a select stands as the member that holds it, which may be a wider type. So the struct
//! is encoded before the edit and after it, and where the two agree, the stored value stays.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use crate::schema::TypeId;
use crate::store::{Arena, Cell, Value};

/// One value in its three forms.
#[derive(Clone, Copy)]
pub(super) struct Edited {
    pub stored: Cell,
    /// What a struct makes of the stored one.
    pub before: Cell,
    pub after: Cell,
}

/// An aggregate has lost some of the elements that look alike in a struct, and there is no telling which.
#[derive(Debug)]
pub(super) struct Ambiguous;

/// The value after the edit, with the stored form of every part that it has kept.
pub(super) fn merged(arena: &mut Arena, Edited { stored, before, after }: Edited) -> Result<Cell, Ambiguous> {
    if arena.is_same(stored, before) {
        return Ok(after);
    }
    if arena.is_same(before, after) {
        return Ok(stored);
    }
    match [stored, before, after].map(|cell| arena.value(cell)) {
        [Value::List(stored), Value::List(before), Value::List(after)] if stored.len() == before.len() => {
            let [stored, before, after] = [stored, before, after].map(<[Cell]>::to_vec);
            let elements = merged_elements(arena, &stored, &before, after)?;
            Ok(arena.list(&elements))
        }
        [Value::Typed(ty, stored), Value::Typed(seen_as, before), Value::Typed(new, after)]
            if seen_as == new && matches!(arena.value(after), Value::List(_)) =>
        {
            let inner = merged(arena, Edited { stored, before, after })?;
            Ok(arena.typed(ty, inner))
        }
        _ => Ok(after),
    }
}

/// Elements may have been added, removed or moved, so they are matched by value, in order. Those that are
/// left on both sides have been changed, and if they are aggregates their own elements are matched in turn.
fn merged_elements(
    arena: &mut Arena,
    stored: &[Cell],
    before: &[Cell],
    mut elements: Vec<Cell>,
) -> Result<Vec<Cell>, Ambiguous> {
    let mut unmatched = FxHashMap::<u64, VecDeque<usize>>::default();
    for (at, &cell) in before.iter().enumerate() {
        unmatched.entry(hash(arena, cell)).or_default().push_back(at);
    }
    let mut last_matched = FxHashMap::default();
    let mut changed = Vec::new();
    for (position, element) in elements.iter_mut().enumerate() {
        let key = hash(arena, *element);
        match unmatched.entry(key).or_default().pop_front_if(|&mut at| arena.is_same(before[at], *element)) {
            Some(at) => {
                *element = stored[at];
                last_matched.insert(key, stored[at]);
            }
            None => changed.push(position),
        }
    }
    let mut lost = Vec::new();
    for (key, left_over) in unmatched {
        let kept = last_matched.get(&key).copied();
        if kept.is_some_and(|kept| left_over.iter().any(|&at| !means_the_same(arena, kept, stored[at]))) {
            return Err(Ambiguous);
        }
        lost.extend(left_over);
    }
    lost.sort_unstable();
    let old_rows = lost.iter().filter_map(|&at| Row::of(arena, stored[at]).zip(Row::of(arena, before[at])));
    let old_rows: Vec<_> =
        old_rows.filter(|(stored, before)| stored.items.len() == before.items.len()).collect();
    let new_rows: Vec<_> =
        changed.into_iter().filter_map(|at| Some((at, Row::of(arena, elements[at])?))).collect();
    if !old_rows.is_empty() {
        merge_rows(arena, &old_rows, &new_rows, &mut elements)?;
    }
    Ok(elements)
}

/// An element that is an aggregate itself.
struct Row {
    /// The type that it is written with, if it is a select's value.
    ty: Option<TypeId>,
    items: Vec<Cell>,
}

impl Row {
    fn of(arena: &Arena, cell: Cell) -> Option<Row> {
        match arena.value(cell) {
            Value::List(items) => Some(Row { ty: None, items: items.to_vec() }),
            Value::Typed(ty, inner) => Row::of(arena, inner).map(|row| Row { ty: Some(ty), ..row }),
            _ => None,
        }
    }
}

/// There is no telling which old row has become which new one, and rows may have been joined or split. So
/// the items of all are matched together. An old row is given as it was stored and as a struct saw it.
fn merge_rows(
    arena: &mut Arena,
    old_rows: &[(Row, Row)],
    new_rows: &[(usize, Row)],
    elements: &mut [Cell],
) -> Result<(), Ambiguous> {
    let stored = Vec::from_iter(old_rows.iter().flat_map(|(stored, _)| stored.items.iter().copied()));
    let before = Vec::from_iter(old_rows.iter().flat_map(|(_, before)| before.items.iter().copied()));
    let after = Vec::from_iter(new_rows.iter().flat_map(|(_, row)| row.items.iter().copied()));
    let mut items = merged_elements(arena, &stored, &before, after)?.into_iter();
    let mut stored_types = FxHashMap::<_, VecDeque<_>>::default();
    for (stored, before) in old_rows {
        stored_types.entry(before.ty).or_default().push_back(stored.ty);
    }
    for (seen_as, types) in &stored_types {
        let count = new_rows.iter().filter(|(_, row)| row.ty == *seen_as).count();
        if count != 0 && count != types.len() && types.iter().any(|ty| *ty != types[0]) {
            return Err(Ambiguous);
        }
    }
    for (position, row) in new_rows {
        let list = arena.list(&Vec::from_iter(items.by_ref().take(row.items.len())));
        let ty = stored_types.get_mut(&row.ty).and_then(VecDeque::pop_front).unwrap_or(row.ty);
        elements[*position] = ty.map_or(list, |ty| arena.typed(ty, list));
    }
    Ok(())
}

/// Whether two stored values that look alike in a struct differ at most as `3` and `3.` do.
fn means_the_same(arena: &Arena, first: Cell, second: Cell) -> bool {
    match (arena.value(first), arena.value(second)) {
        (Value::Integer(whole), Value::Real(real)) | (Value::Real(real), Value::Integer(whole)) => {
            real as i128 == i128::from(whole)
        }
        (Value::List(ours), Value::List(theirs)) => {
            ours.iter().zip(theirs).all(|(&ours, &theirs)| means_the_same(arena, ours, theirs))
        }
        (Value::Typed(ty, ours), Value::Typed(other, theirs)) => {
            ty == other && means_the_same(arena, ours, theirs)
        }
        _ => arena.is_same(first, second),
    }
}

/// Equal for cells that hold the same value.
fn hash(arena: &Arena, cell: Cell) -> u64 {
    let mut hasher = FxHasher::default();
    match arena.value(cell) {
        Value::List(items) => items.iter().for_each(|&item| hash(arena, item).hash(&mut hasher)),
        Value::Typed(ty, inner) => (ty, hash(arena, inner)).hash(&mut hasher),
        Value::Text(text) | Value::Token(_, text) | Value::Labelled(text, _) => text.hash(&mut hasher),
        Value::Integer(value) => value.hash(&mut hasher),
        Value::Name(name) => name.hash(&mut hasher),
        _ => cell.hash(&mut hasher),
    }
    hasher.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    const LARGE: i64 = (1 << 53) + 1;

    /// What becomes of a list of stored integers when `edit` changes it as a list of reals.
    fn edited(stored: &[i64], edit: fn(&mut Vec<f64>)) -> Result<String, Ambiguous> {
        let mut arena = Arena::default();
        let mut reals = Vec::from_iter(stored.iter().map(|&value| value as f64));
        let cells = |reals: &[f64]| Vec::from_iter(reals.iter().filter_map(|&real| Cell::real(real)));
        let integers = Vec::from_iter(stored.iter().map(|&value| arena.integer(value)));
        let stored = arena.list(&integers);
        let before = arena.list(&cells(&reals));
        edit(&mut reals);
        let after = arena.list(&cells(&reals));
        let list = merged(&mut arena, Edited { stored, before, after })?;
        Ok(Vec::from_iter(arena.items(list).iter().map(|&cell| format!("{:?}", arena.value(cell)))).join(" "))
    }

    #[test]
    fn elements_keep_their_stored_form_wherever_they_move() {
        let large = format!("Integer({LARGE})");
        assert_eq!(
            edited(&[LARGE, 2], |all| all.insert(0, 0.5)).unwrap(),
            format!("Real(0.5) {large} Integer(2)")
        );
        assert_eq!(edited(&[LARGE, 2], |all| all.reverse()).unwrap(), format!("Integer(2) {large}"));
        assert_eq!(edited(&[1, LARGE], |all| all[0] = 3.0).unwrap(), format!("Real(3.0) {large}"));
    }

    #[test]
    fn elements_keep_their_stored_form_in_a_row_that_moves_and_changes() {
        let mut arena = Arena::default();
        let mut rows = |rows: &[&[i64]], as_reals: bool| {
            let mut row = |row: &&[i64]| {
                let mut cell = |&value: &i64| {
                    if as_reals { Cell::real(value as f64).unwrap() } else { arena.integer(value) }
                };
                let cells = Vec::from_iter(row.iter().map(&mut cell));
                arena.list(&cells)
            };
            let rows = Vec::from_iter(rows.iter().map(&mut row));
            arena.list(&rows)
        };
        let [stored, before] = [false, true].map(|as_reals| rows(&[&[0], &[LARGE, 1]], as_reals));
        let edits: [&[&[i64]]; 3] = [&[&[LARGE, 1, 0]], &[&[1, LARGE]], &[&[1], &[0], &[LARGE]]];
        for (after, expected) in edits.map(|edit| (rows(edit, true), rows(edit, false))) {
            let result = merged(&mut arena, Edited { stored, before, after }).unwrap();
            assert!(arena.is_same(result, expected));
        }
    }

    #[test]
    fn removing_one_of_two_numbers_that_round_alike_is_refused() {
        assert!(edited(&[LARGE, LARGE - 1], |all| _ = all.remove(0)).is_err());
        assert_eq!(edited(&[7, 7], |all| _ = all.remove(0)).unwrap(), "Integer(7)");
    }
}
