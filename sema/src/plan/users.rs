//! A `QUERY` that picks the users of an instance by their entities alone. The runtime does that
//! while it reads the reverse index.

use super::Planner;
use super::shapes::is_variable;
use crate::ir::{Condition, Expr, NodeMut, Operation, Shortcut, Test, Variable};
use crate::model::{EntityId, Named};

pub(super) fn run(planner: &mut Planner) {
    planner.rewrite(|_, _, node| {
        let NodeMut::Expr(query @ Expr::Query(..)) = node else { return };
        let Expr::Query(user, source, test) = query else { return };
        let users = match &mut **source {
            Expr::Operation(Operation::SetOf, of) => &mut of[0],
            bag => bag,
        };
        if let Expr::Operation(Operation::UsedIn, operands) = users
            && operands[1] == Expr::Text(String::new())
            && let Some(entities) = entities(test, *user)
        {
            *users = Expr::Shortcut(Shortcut::UsersAmong(entities), vec![operands[0].take()]);
            *query = source.take();
        }
    });
}

/// The entities, if the test is that `user` is an instance of one of them.
fn entities(test: &Test, user: Variable) -> Option<Vec<EntityId>> {
    match test {
        Test::Is(Condition::IsA(value, Named::Entity(entity)), true) if is_variable(value, user) => {
            Some(vec![*entity])
        }
        Test::Any(all) => {
            Some(all.iter().map(|one| entities(one, user)).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::occurrences;

    fn is_planned(test: &str) -> bool {
        let schema =
            format!("ENTITY e; WHERE w : EXISTS(QUERY(u <* USEDIN(SELF, '') | {test})); END_ENTITY;");
        occurrences(&schema, "UsersAmong") == 1
    }

    #[test]
    fn the_test_must_ask_for_entities_of_the_user_and_nothing_else() {
        assert!(is_planned("('S.E' IN TYPEOF(u)) OR ('S.E' IN TYPEOF(u))"));
        assert!(!is_planned("NOT ('S.E' IN TYPEOF(u))") && !is_planned("'S.E' IN TYPEOF(SELF)"));
    }
}
