//! A function that only copies a bag into a set is not called for the result of a `USEDIN`.

use super::Planner;
use super::shapes::{adds_variable, is_variable, unconformed};
use super::summary::Summary;
use crate::ir::{Expr, NodeMut, Operation, Statement};
use crate::model::FunctionId;

pub(super) fn run(planner: &mut Planner) {
    let converters: Vec<_> = planner.function_ids().filter(|&id| copies_into_set(planner, id)).collect();
    planner.rewrite(|_, _, node| {
        if let NodeMut::Expr(expr) = node
            && let Expr::Call(function, arguments) = expr
            && let [Expr::UsedAs(..) | Expr::Operation(Operation::UsedIn, _)] = arguments[..]
            && converters.contains(function)
        {
            *expr = Expr::Operation(Operation::SetOf, std::mem::take(arguments));
        }
    });
}

fn copies_into_set(planner: &Planner, id: FunctionId) -> bool {
    planner.schema[id].parameters == 1
        && Summary::of_set(planner, id).is_some_and(|summary| {
            matches!(&summary.terms[..], [Statement::Each(element, source, body)]
                if is_variable(unconformed(source), 0)
                    && matches!(&body[..], [Statement::Append(_, added)] if adds_variable(added, *element)))
        })
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{AS_SET, occurrences};

    fn conversions(function: &str, argument: &str) -> usize {
        let entity = format!("ENTITY e; b : BAG OF e; WHERE w : EXISTS(as_set({argument})); END_ENTITY;");
        occurrences(&format!("{entity} {function}"), "Operation(SetOf")
    }

    #[test]
    fn only_a_plain_copy_of_users_is_replaced() {
        assert_eq!(conversions(AS_SET, "USEDIN(SELF, '')"), 1);
        // A stored bag may have `?` in it, which makes the function give `?`.
        assert_eq!(conversions(AS_SET, "b"), 0);
        assert_eq!(conversions(&AS_SET.replace("i := 1", "i := 2"), "USEDIN(SELF, '')"), 0);
    }
}
