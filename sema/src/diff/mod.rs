//! What has changed between two schemas, and what each change breaks.
//!
//! A change breaks files if some that was valid no longer is: because a constraint is stricter, or
//! because a rule that has stayed the same can see the change (`sight`). Where that cannot be ruled
//! out, the change may break them.

mod attributes;
mod change;
mod combinations;
mod entity;
mod implication;
mod inverses;
mod profile;
mod renames;
mod rules;
mod rust;
mod side;
mod sight;
mod term;
mod translate;
mod types;
mod widening;

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

pub use change::{Action, Breaks, Change, Needs, Subject};

use crate::ir::{Expr, Node};
use crate::model::{Named, RoutineId, Schema};
use crate::rust_names::TypeNames;
use change::Risk;
use side::{Side, declarations, is_select};
use sight::{Seen, Sight};
use term::Term;
use translate::translate;

/// The changes from `old` to `new`, in order of name. Layout, remarks, brackets and the names of
/// variables are not changes. What an entity inherits is reported once, where it is declared.
pub fn diff(old: &Schema, new: &Schema) -> Vec<Change> {
    crate::with_deep_stack(|| {
        let mut differ = Differ::new(old, new);
        if old.name() != new.name() {
            // The module is named by its user, and a header that names another schema is a warning.
            differ.note(Change::new(
                Action::Changed,
                Subject::Schema,
                old.name(),
                format!("is now {}", new.name()),
            ));
        }
        differ.entities();
        differ.types();
        differ.algorithms();
        differ.profile();
        differ.rust_names();
        let mut changes = differ.changes;
        changes.sort_by_cached_key(|change| {
            (change.subject != Subject::Schema, change.name.replace('.', " "), change.subject)
        });
        changes
    })
}

struct Differ<'s> {
    old: Side<'s>,
    new: Side<'s>,
    /// The entities and types of the new schema that a value can have when the data is old.
    inhabited: FxHashSet<&'s str>,
    sight: OnceCell<Sight<'s>>,
    new_type_names: OnceCell<TypeNames>,
    changes: Vec<Change>,
}

/// The same name in two schemas.
enum Pair<T> {
    Old(T),
    New(T),
    Both(T, T),
}

fn pair<K: Ord, T>(
    old: impl IntoIterator<Item = (K, T)>,
    new: impl IntoIterator<Item = (K, T)>,
) -> Vec<(K, Pair<T>)> {
    let mut new: BTreeMap<_, _> = new.into_iter().collect();
    let old: BTreeMap<_, _> = old.into_iter().collect();
    let with_partner = |(name, old)| match new.remove(&name) {
        Some(new) => (name, Pair::Both(old, new)),
        None => (name, Pair::Old(old)),
    };
    let mut pairs: Vec<_> = old.into_iter().map(with_partner).collect();
    pairs.extend(new.into_iter().map(|(name, new)| (name, Pair::New(new))));
    pairs
}

impl<'s> Differ<'s> {
    fn new(old: &'s Schema, schema: &'s Schema) -> Self {
        let (mut old, new) = (Side::new(old), Side::new(schema));
        renames::find(&mut old, &new);
        let is_possible = |&named: &Named| {
            old.counterpart(&new, named).is_some()
                || matches!(named, Named::Type(_)) && !is_select(schema, named)
        };
        let mut possible: BTreeSet<_> = declarations(schema).filter(is_possible).collect();
        for body in
            schema.routines.iter().map(|one| &one.body).chain(schema.functions.iter().map(|one| &one.body))
        {
            Node::Block(&body.statements).for_each(&mut |node| {
                if let Node::Expr(Expr::Construct(entity, _)) = node {
                    possible.insert(Named::Entity(*entity));
                }
            });
        }
        let inhabited = possible.into_iter().flat_map(|named| new.types_of(named)).collect();
        Differ {
            old,
            new,
            inhabited,
            sight: OnceCell::new(),
            new_type_names: OnceCell::new(),
            changes: Vec::new(),
        }
    }

    fn note(&mut self, change: Change) {
        self.changes.push(change);
    }

    fn old_term(&self, routine: RoutineId) -> Term {
        translate(&self.old, None, &self.old.schema[routine].body, 0)
    }

    /// What it comes to for old data.
    fn new_term(&self, routine: RoutineId) -> Term {
        translate(&self.new, Some(&self.inhabited), &self.new.schema[routine].body, 0)
    }

    /// The risk from the checks that see what `test` asks for.
    fn seen_by(&self, test: impl Fn(&BTreeSet<Seen<'s>>) -> bool) -> Risk {
        self.seen_by_any_but("", test)
    }

    fn seen_by_any_but(&self, check: &str, test: impl Fn(&BTreeSet<Seen<'s>>) -> bool) -> Risk {
        let is_idle = |routine| implication::follows(&self.new_term(routine), &[]);
        let sight = self.sight.get_or_init(|| Sight::new(&self.new, &self.inhabited, is_idle));
        let mut witnesses = sight.witnesses(test).filter(|&name| name != check);
        witnesses.next().map_or(Risk::None, |name| Risk::SeenBy(name.to_owned()))
    }

    fn seen(&self, seen: Seen<'s>) -> Risk {
        self.seen_by(|all| all.contains(&seen))
    }

    /// The risk from values that gain or lose these types.
    fn seen_as(&self, types: &BTreeSet<&'s str>) -> Risk {
        if types.is_empty() {
            return Risk::None;
        }
        self.seen_by(|all| {
            all.contains(&Seen::AllTypes) || types.iter().any(|name| all.contains(&Seen::IsA(name)))
        })
    }

    /// The types that values of an old declaration gain or lose.
    fn changed_types(&self, old: Named) -> BTreeSet<&'s str> {
        let after = self.new.counterpart(&self.old, old).map(|new| self.new.types_of(new));
        after.map(|after| &after ^ &self.old.types_of(old)).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::loaded;

    #[test]
    fn only_what_has_a_meaning_is_a_change() {
        let changes =
            |new| super::diff(&loaded("ENTITY e; n : REAL; END_ENTITY;").schema, &loaded(new).schema).len();
        assert_eq!(changes("ENTITY e; (* remark *)\n n : real; END_ENTITY;"), 0);
        assert_eq!(changes("ENTITY e; n : INTEGER; END_ENTITY;"), 1);
    }
}
