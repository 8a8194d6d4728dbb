//! A recursive function with a set of visited instances as a parameter, to which it only adds, and
//! of which it only asks whether something is in it. No two calls have the same set, so no result
//! could be remembered; the runtime's `walk` remembers them without it.

use super::shapes::is_variable;
use super::shared::{is_referent, parameter_for};
use super::usage::count_reads;
use super::{Owner, Planner};
use crate::ir::{
    Calling, Condition, Expr, Function, Node, NodeMut, Operation, Predicate, Shortcut, Statement, Variable,
};
use crate::model::{AggregateKind, FunctionId};

pub(super) fn run(planner: &mut Planner) {
    for id in planner.function_ids() {
        let function = &planner.schema[id];
        let parameters = function.parameters;
        let found = (0..parameters).find_map(|parameter| Path::of(id, parameter, &function.body.statements));
        let Some(path) = found.filter(|_| function.calling != Calling::Procedure) else { continue };
        let owner = Owner::of(function);
        let is_set = |&variable: &Variable| {
            planner.kind_of(&owner, &Expr::Variable(variable)) == Some(AggregateKind::Set)
        };
        let are_sets = path.variables.iter().all(is_set);
        let statements = &mut planner.schema.functions[id.index()].body.statements;
        NodeMut::Block(statements).rewrite(&mut |node| path.mark(node, are_sets));
        let arguments = Vec::from_iter((0..parameters).map(|parameter| what_is_read(planner, id, parameter)));
        let written = planner.schema.functions.len();
        planner.replace_body(id, |function| {
            Expr::Shortcut(Shortcut::Walk { function, visited: path.parameter }, arguments.clone())
        });
        for (parameter, argument) in arguments.iter().enumerate().filter(|(at, one)| !is_variable(one, *at)) {
            let local = parameter_for(planner, argument);
            let body = &mut planner.schema.functions[written].body;
            body.variables[parameter] = local;
            NodeMut::Block(&mut body.statements).replace(argument, &Expr::Variable(parameter));
        }
    }
}

/// The one attribute of a parameter that the function reads, or else the whole parameter. All usages of
/// an assembly then share one result, where each would have its own.
fn what_is_read(planner: &Planner, id: FunctionId, parameter: Variable) -> Expr {
    let function = &planner.schema[id];
    let code = Node::Block(&function.body.statements);
    let mut attributes = Vec::new();
    code.for_each(&mut |node| match node {
        Node::Expr(expr) if is_referent(planner, expr, function.parameters) && node.reads(parameter) => {
            attributes.push(expr)
        }
        _ => {}
    });
    let is_all = attributes.len() == count_reads(code, parameter)
        && !code.changes(parameter)
        && !code.changes_entities(&planner.schema);
    match attributes.first() {
        Some(&first)
            if is_all
                && can_be_read_first(planner, function, first)
                && attributes.iter().all(|&other| other == first) =>
        {
            first.clone()
        }
        _ => Expr::Variable(parameter),
    }
}

/// The set of visited instances in one function.
struct Path {
    function: FunctionId,
    parameter: Variable,
    /// The parameter, and the variables that are given it with additions.
    variables: Vec<Variable>,
}

impl Path {
    fn of(function: FunctionId, parameter: Variable, statements: &Vec<Statement>) -> Option<Path> {
        let code = Node::Block(statements);
        let recurs = |path: &Path| {
            code.any(&mut |node| {
                matches!(node, Node::Expr(Expr::Call(called, arguments))
                    if *called == function && path.additions(&arguments[parameter]).is_some())
            })
        };
        let mut path = Path { function, parameter, variables: vec![parameter] };
        code.for_each(&mut |node| {
            if let Node::Statement(
                Statement::Declare(variable, value) | Statement::Assign(variable, _, value),
            ) = node
                && path.additions(value).is_some()
            {
                path.variables.push(*variable);
            }
        });
        let is_asked = code.any(&mut |node| {
            matches!(node, Node::Condition(Condition::Predicate(Predicate::In, operands))
                if path.additions(&operands[1]).is_some())
        });
        (is_asked && recurs(&path) && path.is_only_asked(code)).then_some(path)
    }

    /// What is added, if `expr` is the set with additions.
    fn additions<'e>(&self, expr: &'e Expr) -> Option<Vec<&'e Expr>> {
        match expr {
            Expr::Variable(variable) => self.variables.contains(variable).then(Vec::new),
            Expr::AsKind(inner, 0, kind) if *kind != AggregateKind::Array => self.additions(inner),
            Expr::Operation(Operation::Add | Operation::Visit, operands) => {
                let mut all = self.additions(&operands[0])?;
                all.push(&operands[1]);
                Some(all)
            }
            _ => None,
        }
    }

    /// Tells the runtime of a question; and of an addition, which need not copy a `SET`.
    fn mark(&self, node: NodeMut, are_sets: bool) {
        let is_path = |expr: &Expr| self.additions(expr).is_some();
        match node {
            NodeMut::Condition(Condition::Predicate(predicate @ Predicate::In, operands))
                if is_path(&operands[1]) =>
            {
                *predicate = Predicate::Visited
            }
            NodeMut::Expr(Expr::Operation(operation @ Operation::Add, operands))
                if are_sets && is_path(&operands[0]) =>
            {
                *operation = Operation::Visit
            }
            NodeMut::Statement(statement) if are_sets => {
                if let Statement::Append(variable, more) = statement
                    && self.variables.contains(variable)
                {
                    let sum = Expr::Operation(Operation::Visit, vec![Expr::Variable(*variable), more.take()]);
                    *statement = Statement::Assign(*variable, Vec::new(), sum);
                }
            }
            _ => {}
        }
    }

    /// Whether nothing in `code` can tell what the set holds, other than by `IN`.
    fn is_only_asked(&self, code: Node) -> bool {
        let allowed = match code {
            Node::Expr(Expr::Variable(variable)) => return !self.variables.contains(variable),
            Node::Expr(Expr::Call(called, arguments)) if *called == self.function => {
                Some(&arguments[self.parameter])
            }
            Node::Condition(Condition::Predicate(Predicate::In, operands)) => Some(&operands[1]),
            Node::Statement(Statement::Assign(variable, path, _)) if !path.is_empty() => {
                if self.variables.contains(variable) {
                    return false;
                }
                None
            }
            Node::Statement(Statement::Declare(variable, value) | Statement::Assign(variable, _, value)) => {
                self.variables.contains(variable).then_some(value)
            }
            _ => None,
        };
        let mut is_only_asked = true;
        code.for_each_child(&mut |child| {
            let additions = match (child, allowed) {
                (Node::Expr(child), Some(allowed)) if std::ptr::eq(child, allowed) => self.additions(child),
                _ => None,
            };
            is_only_asked = is_only_asked
                && match additions {
                    Some(all) => all.into_iter().all(|added| self.is_only_asked(added.node())),
                    None => self.is_only_asked(child),
                };
        });
        is_only_asked
    }
}

/// Whether reading `attribute` before the call makes nothing fail that would not: it cannot fail, or it is
/// the first thing that the function does after setting up its variables.
fn can_be_read_first(planner: &Planner, function: &Function, attribute: &Expr) -> bool {
    let is_safe = |code| planner.is_safe(&Owner::of(function), code);
    let sets_up =
        |statement| matches!(statement, &Statement::Declare(..)) && is_safe(Node::Statement(statement));
    let first = function.body.statements.iter().find(|&statement| !sets_up(statement));
    let mut first_evaluated = std::iter::successors(first.map(Node::Statement), |node| {
        let mut first_child = None;
        node.for_each_child(&mut |child| _ = first_child.get_or_insert(child));
        first_child.filter(|child| !matches!(child, Node::Block(_)))
    });
    is_safe(attribute.node())
        || first_evaluated.any(|node| matches!(node, Node::Expr(expr) if expr == attribute))
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{NODE, occurrences};

    fn is_planned(check: &str, passed_on: &str) -> bool {
        let function = format!(
            "{NODE} FUNCTION is_acyclic (at : node; seen : SET OF node) : LOGICAL;
               LOCAL path : SET OF node := seen + at; END_LOCAL;
               {check}
               RETURN (SIZEOF(QUERY(part <* at.parts | NOT is_acyclic(part, {passed_on}))) = 0);
             END_FUNCTION;"
        );
        occurrences(&function, "Walk {") == 1
    }

    const CHECK: &str = "IF at IN seen THEN RETURN (FALSE); END_IF;";

    #[test]
    fn a_set_that_is_only_added_to_and_asked_is_left_out_of_the_key() {
        assert!(is_planned(CHECK, "path") && is_planned(CHECK, "seen + [at]"));
        assert!(is_planned(
            "REPEAT i := 1 TO HIINDEX(seen); IF at :=: seen[i] THEN RETURN (FALSE); END_IF; END_REPEAT;",
            "path"
        ));
    }

    #[test]
    fn any_other_look_at_it_prevents_that() {
        assert!(!is_planned(&format!("{CHECK} IF SIZEOF(path) > 9 THEN RETURN (FALSE); END_IF;"), "path"));
        assert!(!is_planned(CHECK, "seen + seen[1].parts"));
        assert!(!is_planned(CHECK, "path - at"));
    }
}
