//! The operations that only planning puts in a rule.

use super::{Context, FromVal, Helper, Match, Operand};
use crate::eval::Helper::Typed;
use crate::schema::{AttributeId, EntityId};

impl<'m> Context<'_, 'm> {
    /// The instances that `next` leads to from `start`, but for those in `visited`, and no more than `most`.
    pub fn reachable<R: FromVal<'m>>(
        self,
        next: Helper,
        most: Option<usize>,
        start: impl Operand<'m>,
        visited: impl Operand<'m>,
    ) -> R {
        self.result(self.0.reachable(Typed(next), most, &start.val(self), &visited.val(self)))
    }

    /// What `own` gives for `start` and for each instance that `next` leads to from it.
    pub fn gathered<R: FromVal<'m>>(self, next: Helper, own: Helper, start: impl Operand<'m>) -> R {
        self.result(self.0.gathered(Typed(next), Typed(own), &start.val(self)))
    }

    /// Calls `function`, whose argument at the position `visited` is its set of visited instances.
    pub fn walk<R: FromVal<'m>>(self, function: Helper, visited: usize, arguments: &[&dyn Operand<'m>]) -> R {
        let arguments = Vec::from_iter(arguments.iter().map(|argument| argument.val(self).into_owned()));
        self.result(self.0.walk(Typed(function), visited, &arguments))
    }

    /// Some of the elements of `source`: at least those whose `key` matches.
    pub fn matching<R: FromVal<'m>>(
        self,
        key: Helper,
        how: Match,
        source: impl Operand<'m>,
        wanted: impl Operand<'m>,
    ) -> R {
        self.result(self.0.matching(Typed(key), how, &source.val(self), &wanted.val(self)))
    }

    /// The indexes of those.
    pub fn matching_indexes<R: FromVal<'m>>(
        self,
        key: Helper,
        how: Match,
        source: impl Operand<'m>,
        wanted: impl Operand<'m>,
    ) -> R {
        self.result(self.0.matching_indexes(Typed(key), how, &source.val(self), &wanted.val(self)))
    }

    /// The elements of `source` that are among `candidates`, or `?` if that cannot be told quickly.
    pub fn among<R: FromVal<'m>>(self, source: impl Operand<'m>, candidates: impl Operand<'m>) -> R {
        self.result(self.0.among(&source.val(self), &candidates.val(self)))
    }

    /// The instances of `entity` that the set `candidates` has, or all of them if it is `?`.
    pub fn extent_among<R: FromVal<'m>>(self, entity: EntityId, candidates: impl Operand<'m>) -> R {
        self.result(self.0.extent_among(entity, &candidates.val(self)))
    }

    /// The instances in the extent `source` that are used in one of these roles.
    pub fn only_used<R: FromVal<'m>>(self, roles: &[(EntityId, AttributeId)], source: impl Operand<'m>) -> R {
        self.result(self.0.only_used(roles, &source.val(self)))
    }

    /// The instances that the elements of `users` refer to by `attribute`.
    pub fn referents<R: FromVal<'m>>(self, attribute: AttributeId, users: impl Operand<'m>) -> R {
        self.result(self.0.referents(attribute, &users.val(self)))
    }

    /// The users of an instance that are instances of one of `entities`.
    pub fn users_among<R: FromVal<'m>>(self, entities: &[EntityId], of: impl Operand<'m>) -> R {
        self.result(self.0.users_among(entities, &of.val(self)))
    }

    /// What `function` gives for `value`, of which it asks only the types.
    pub fn by_type<R: FromVal<'m>>(self, function: Helper, value: impl Operand<'m>) -> R {
        self.result(self.0.by_type(Typed(function), &value.val(self)))
    }
}
