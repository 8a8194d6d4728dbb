//! The values that an expression or a variable can have, as far as the choice of its Rust type needs.

use std::ops::BitOr;

use express_sema::model::EntityId;

/// A set of sorts of value.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Sorts(u16);

pub(crate) const UNSET: Sorts = Sorts(1);
pub(crate) const INTEGER: Sorts = Sorts(1 << 1);
pub(crate) const REAL: Sorts = Sorts(1 << 2);
/// A string of the model or of the schema, which can be borrowed.
pub(crate) const TEXT: Sorts = Sorts(1 << 3);
/// A string that a rule has put together, or a name from `TYPEOF`.
pub(crate) const MADE_TEXT: Sorts = Sorts(1 << 4);
pub(crate) const BINARY: Sorts = Sorts(1 << 5);
/// `TRUE` or `FALSE`.
pub(crate) const BOOLEAN: Sorts = Sorts(1 << 6);
pub(crate) const UNKNOWN: Sorts = Sorts(1 << 7);
pub(crate) const ITEM: Sorts = Sorts(1 << 8);
/// An instance of the model.
pub(crate) const INSTANCE: Sorts = Sorts(1 << 9);
/// An entity value that a rule has constructed.
pub(crate) const BUILT: Sorts = Sorts(1 << 10);
pub(crate) const AGGREGATE: Sorts = Sorts(1 << 11);
/// No sort of its own: a simple value may carry a defined type, which a plain Rust value would lose.
pub(crate) const TAGGED: Sorts = Sorts(1 << 12);
/// Nor is this: what a real carries may be that it was an integer.
pub(crate) const WAS_INTEGER: Sorts = Sorts(1 << 13);

pub(crate) const NUMBER: Sorts = Sorts(INTEGER.0 | REAL.0);
pub(crate) const ENTITY: Sorts = Sorts(INSTANCE.0 | BUILT.0);
pub(crate) const SIMPLE: Sorts =
    Sorts(NUMBER.0 | TEXT.0 | MADE_TEXT.0 | BINARY.0 | BOOLEAN.0 | UNKNOWN.0 | ITEM.0);

impl Sorts {
    pub const NONE: Sorts = Sorts(0);

    /// These if `condition` holds, and else none.
    pub fn when(self, condition: bool) -> Sorts {
        if condition { self } else { Sorts::NONE }
    }
}

impl BitOr for Sorts {
    type Output = Sorts;

    fn bitor(self, other: Sorts) -> Sorts {
        Sorts(self.0 | other.0)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Level {
    sorts: u16,
    /// The entity that every entity value here is of, even in a faulty file.
    entity: Option<EntityId>,
}

impl BitOr for Level {
    type Output = Level;

    fn bitor(self, other: Level) -> Level {
        let entity = match (self.sorts & ENTITY.0, other.sorts & ENTITY.0) {
            (0, _) => other.entity,
            (_, 0) => self.entity,
            _ => self.entity.filter(|_| self.entity == other.entity),
        };
        Level { sorts: self.sorts | other.sorts, entity }
    }
}

/// How deep aggregates are told apart. The last level also stands for all that lie inside it.
pub(crate) const LEVELS: usize = 4;

/// What the value itself can be, then what its elements can be, and so on. The default is no value at all.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Values([Level; LEVELS]);

impl From<Sorts> for Values {
    fn from(sorts: Sorts) -> Values {
        let mut values = Values::default();
        values.0[0].sorts = sorts.0;
        values
    }
}

impl BitOr for Values {
    type Output = Values;

    fn bitor(mut self, other: Values) -> Values {
        self.0[0] = self.0[0] | other.0[0];
        if other.may_be(AGGREGATE) {
            for level in 1..LEVELS {
                self.0[level] = self.0[level] | other.0[level];
            }
        }
        self
    }
}

impl BitOr<Sorts> for Values {
    type Output = Values;

    fn bitor(self, sorts: Sorts) -> Values {
        self | Values::from(sorts)
    }
}

impl Values {
    /// These sorts, at every depth.
    pub fn nested(sorts: Sorts) -> Values {
        Values([Level { sorts: (sorts | AGGREGATE).0, entity: None }; LEVELS])
    }

    pub fn instance_of(entity: EntityId) -> Values {
        Values::from(INSTANCE).known_to_be(entity)
    }

    pub fn may_be(self, sorts: Sorts) -> bool {
        self.0[0].sorts & sorts.0 != 0
    }

    pub fn has_at_any_depth(self, sorts: Sorts) -> bool {
        self.0.iter().any(|level| level.sorts & sorts.0 != 0)
    }

    /// Whether it is never anything else, though it may carry a defined type.
    pub fn is_only(self, sorts: Sorts) -> bool {
        self.0[0].sorts & !(sorts | TAGGED | WAS_INTEGER).0 == 0
    }

    /// Whether it can be a simple value that carries a defined type.
    pub fn is_tagged(self) -> bool {
        self.may_be(TAGGED) && self.may_be(SIMPLE)
    }

    pub fn entity(self) -> Option<EntityId> {
        self.0[0].entity
    }

    /// Those of the values that are of these sorts.
    pub fn only(self, sorts: Sorts) -> Values {
        let mut values = if sorts.0 & AGGREGATE.0 == 0 { Values::default() } else { self };
        let sorts = self.0[0].sorts & sorts.0;
        values.0[0] = Level { sorts, entity: self.entity().filter(|_| sorts & ENTITY.0 != 0) };
        values
    }

    pub fn without(self, sorts: Sorts) -> Values {
        self.only(Sorts(!sorts.0))
    }

    pub fn known_to_be(mut self, entity: EntityId) -> Values {
        self.0[0].entity = self.may_be(ENTITY).then_some(entity);
        self
    }

    /// What the elements of the aggregates among them can be.
    pub fn elements(self) -> Values {
        let [_, first, second, rest] = self.0;
        let deepest = if rest.sorts & AGGREGATE.0 == 0 { Level::default() } else { rest };
        Values([first, second, rest, deepest])
    }

    /// An aggregate of such values.
    pub fn in_aggregate(self) -> Values {
        let [first, second, third, rest] = self.0;
        Values([Level { sorts: AGGREGATE.0, entity: None }, first, second, third | rest])
    }

    /// With `change` made to what lies `depth` levels inside.
    pub fn changed_at(self, depth: u32, change: &impl Fn(Values) -> Values) -> Values {
        match depth.checked_sub(1) {
            None => change(self),
            Some(_) if !self.may_be(AGGREGATE) => self,
            Some(inner) => self.without(AGGREGATE) | self.elements().changed_at(inner, change).in_aggregate(),
        }
    }

    /// With an integer made a real.
    pub fn as_reals(self) -> Values {
        self.without(INTEGER) | (REAL | TAGGED | WAS_INTEGER).when(self.may_be(INTEGER))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elements_come_back_out_of_their_aggregate() {
        let points = Values::from(REAL | UNSET).in_aggregate();
        assert_eq!(points.in_aggregate().elements(), points);
        assert_eq!(points.elements().elements(), Values::default());
    }

    #[test]
    fn the_last_level_stands_for_all_deeper_ones() {
        let mut deep = (0..9).fold(Values::from(TEXT), |values, _| values.in_aggregate());
        (0..9).for_each(|_| deep = deep.elements());
        assert!(deep.may_be(TEXT));
    }

    #[test]
    fn an_entity_is_certain_only_if_all_entity_values_are_of_it() {
        let [bolt, nut] = [0, 1].map(|id| Values::instance_of(EntityId(id)));
        assert_eq!((bolt | UNSET).entity(), Some(EntityId(0)));
        assert_eq!([(bolt | nut).entity(), (bolt | INSTANCE).entity()], [None, None]);
    }
}
