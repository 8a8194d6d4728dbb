//! Keeps what an edit has not touched exactly as it was stored.
//!
//! A struct does not hold all that a file says. An integer in a `NUMBER` becomes an `f64`, which may round
//! it, and a value in a select stands as the member that holds it, which may be a wider type. So the struct
//! is encoded before the edit and after it, and where the two agree, the stored value stays.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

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
/// left on both sides have been changed, and are merged in turn.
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
    for (at, position) in lost.into_iter().zip(changed) {
        let edited = Edited { stored: stored[at], before: before[at], after: elements[position] };
        elements[position] = merged(arena, edited)?;
    }
    Ok(elements)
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
    fn removing_one_of_two_numbers_that_round_alike_is_refused() {
        assert!(edited(&[LARGE, LARGE - 1], |all| _ = all.remove(0)).is_err());
        assert_eq!(edited(&[7, 7], |all| _ = all.remove(0)).unwrap(), "Integer(7)");
    }
}
