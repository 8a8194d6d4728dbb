//! A `QUERY` over an extent whose test cannot hold for an instance that nothing uses in certain
//! roles. The reverse index picks out the instances that are so used, and only they are tested.

use std::cmp::Ordering;

use super::shapes::is_variable;
use super::{Owner, Planner};
use crate::ir::{Condition, Expr, Node, NodeMut, Operation, Predicate, Shortcut, Test, Variable};
use crate::model::{AttributeId, EntityId};

pub(super) fn run(planner: &mut Planner) {
    planner.rewrite(|planner, owner, node| {
        let NodeMut::Expr(Expr::Query(element, source, test)) = node else { return };
        let mut unused = Unused { planner, owner, element: *element, roles: Vec::new() };
        if matches!(**source, Expr::Extent(_) | Expr::PartOfExtent(_)) && unused.outcome(test) == Some(false)
        {
            **source = Expr::Shortcut(Shortcut::OnlyUsed(unused.roles), vec![source.take()]);
        }
    });
}

/// Evaluates a test for an element that has no users.
struct Unused<'u> {
    planner: &'u Planner,
    owner: &'u Owner<'u>,
    element: Variable,
    /// The roles in which that was taken for granted.
    roles: Vec<(EntityId, AttributeId)>,
}

impl Unused<'_> {
    /// The outcome, if it is certain and nothing can fail on the way to it.
    fn outcome(&mut self, test: &Test) -> Option<bool> {
        match test {
            Test::Is(Condition::Predicate(predicate, operands), wanted) => {
                let [left, right] = &operands[..] else { return None };
                Some(holds(*predicate, self.number(left)?.cmp(&self.number(right)?))? == *wanted)
            }
            Test::Is(..) => None,
            Test::Not(inner) => self.outcome(inner).map(|outcome| !outcome),
            Test::All(all) => self.junction(all, false),
            Test::Any(all) => self.junction(all, true),
        }
    }

    /// The first operand whose outcome is `decisive` decides.
    fn junction(&mut self, operands: &[Test], decisive: bool) -> Option<bool> {
        let mut otherwise = Some(!decisive);
        for operand in operands {
            let roles_before = self.roles.len();
            match self.outcome(operand) {
                Some(outcome) if outcome == decisive => return Some(decisive),
                Some(_) => {}
                None if self.planner.is_safe(self.owner, Node::Test(operand)) => {
                    self.roles.truncate(roles_before);
                    otherwise = None;
                }
                None => return None,
            }
        }
        otherwise
    }

    fn number(&mut self, expr: &Expr) -> Option<i64> {
        match expr {
            Expr::Integer(value) => Some(*value),
            Expr::Operation(Operation::SizeOf, of) => self.is_empty(&of[0]).then_some(0),
            Expr::Operation(Operation::Add, both) => {
                self.number(&both[0])?.checked_add(self.number(&both[1])?)
            }
            _ => None,
        }
    }

    fn is_empty(&mut self, expr: &Expr) -> bool {
        match expr {
            Expr::UsedAs(of, entity, attribute) if is_variable(of, self.element) => {
                if !self.roles.contains(&(*entity, *attribute)) {
                    self.roles.push((*entity, *attribute));
                }
                true
            }
            Expr::Query(_, source, _) => self.is_empty(source),
            Expr::Operation(Operation::SetOf, of) => self.is_empty(&of[0]),
            _ => false,
        }
    }
}

fn holds(predicate: Predicate, order: Ordering) -> Option<bool> {
    Some(match predicate {
        Predicate::Equal => order.is_eq(),
        Predicate::NotEqual => order.is_ne(),
        Predicate::Less => order.is_lt(),
        Predicate::LessOrEqual => order.is_le(),
        Predicate::Greater => order.is_gt(),
        Predicate::GreaterOrEqual => order.is_ge(),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{NODE, occurrences};

    fn is_planned(test: &str) -> bool {
        let test = test.replace("USERS", "SIZEOF(QUERY(s <* USEDIN(x, 'S.SHEET.ITEMS') | s.view.n = 1))");
        let rule =
            format!("{NODE} RULE r FOR (node); WHERE w : SIZEOF(QUERY(x <* node | {test})) = 0; END_RULE;");
        occurrences(&rule, "OnlyUsed") == 1
    }

    #[test]
    fn a_test_that_needs_a_user_is_put_to_used_instances_alone() {
        for test in ["USERS > 0", "(x.n = 1) AND NOT (USERS <= 1)", "(USERS + USERS = 2) OR (USERS > 5)"] {
            assert!(is_planned(test), "{test}");
        }
    }

    #[test]
    fn one_that_an_unused_instance_could_pass_or_fail_is_not() {
        for test in ["USERS <> 1", "(USERS > 0) OR (x.n = 1)", "(1 / x.n > 0) AND (USERS > 0)", "USERS > x.n"]
        {
            assert!(!is_planned(test), "{test}");
        }
    }
}
