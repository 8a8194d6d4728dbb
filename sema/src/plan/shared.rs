//! Code that goes from an instance to one that it refers to, and from there back to all of that one's
//! users. If thousands of usages share one part, each would go through all the others. Such code becomes
//! a function of the shared instance alone, whose result is remembered.

use super::helpers::Purpose;
use super::usage::{FirstUse, first_use};
use super::{Owner, Planner};
use crate::ir::{Calling, Expr, Function, Local, Node, NodeMut, Operation, Statement, Variable};
use crate::model::{FunctionId, Type};

const OPENING: Purpose = Purpose {
    suffix: "opening",
    remarks: "The start of `{}`, which depends only on what its arguments refer to.",
};
const USERS: Purpose = Purpose { suffix: "users", remarks: "What `{}` takes from the users of an instance." };

/// The runtime remembers calls with no more arguments than this.
const MOST_ARGUMENTS: usize = 4;

pub(super) fn run(planner: &mut Planner) {
    let mut openings = Vec::new();
    for id in planner.function_ids() {
        if !planner.remembered_helpers.contains(&id) {
            openings.extend(cut_out_opening(planner, id));
        }
    }
    planner.for_each_body(|planner, owner, body| {
        // What an opening does is remembered as a whole.
        if !openings.iter().any(|&id| planner.schema[id].spelled == owner.spelled) {
            cut_out_queries(planner, owner, body);
        }
    });
}

/// The instance whose users `aggregate` is.
fn used_instance(aggregate: &mut Expr) -> Option<&mut Expr> {
    match aggregate {
        Expr::UsedAs(of, ..) => Some(of),
        Expr::Operation(Operation::UsedIn, operands) => match &mut operands[..] {
            [of, Expr::Text(_)] => Some(of),
            _ => None,
        },
        Expr::Operation(Operation::SetOf, of) => used_instance(&mut of[0]),
        _ => None,
    }
}

fn cut_out_queries(planner: &mut Planner, owner: &Owner, mut code: NodeMut) {
    if let NodeMut::Expr(expr) = code.reborrow() {
        cut_out_query(planner, owner, expr);
    }
    code.for_each_child(&mut |child| cut_out_queries(planner, owner, child));
}

/// `whole` may be a query, or its size.
fn cut_out_query(planner: &mut Planner, owner: &Owner, whole: &mut Expr) -> Option<()> {
    let query = match &mut *whole {
        Expr::Operation(Operation::SizeOf, of) => &mut of[0],
        query => query,
    };
    let Expr::Query(element, source, test) = query else { return None };
    let used = used_instance(source).filter(|used| matches!(used, Expr::Attribute(..)))?;
    if !Node::Test(test).depends_only_on(&[*element]) {
        return None;
    }
    let parameter = owner.variables.len();
    let argument = std::mem::replace(used, Expr::Variable(parameter));
    let variables = [owner.variables, &[parameter_for(planner, &argument)]].concat();
    let owner = Owner { variables: &variables, ..*owner };
    let helper =
        planner.remembered_helper(&owner, USERS, &[parameter], vec![Statement::Return(whole.take())]);
    *whole = Expr::Call(helper, vec![argument]);
    Some(())
}

/// A parameter that is given this attribute.
pub(super) fn parameter_for(planner: &Planner, attribute: &Expr) -> Local {
    match attribute {
        Expr::Attribute(_, id) => {
            Local { name: planner.schema[*id].name.clone(), ty: planner.schema[*id].ty.clone() }
        }
        _ => Local { name: "value".to_owned(), ty: Type::Generic },
    }
}

/// Whether `expr` is an attribute of a parameter, and the same each time that it is read.
pub(super) fn is_referent(planner: &Planner, expr: &Expr, parameters: usize) -> bool {
    let Expr::Attribute(of, attribute) = expr else { return false };
    let of = if let Expr::Group(whole, _) = &**of { whole } else { of };
    matches!(**of, Expr::Variable(variable) if variable < parameters)
        && planner.facts.is_repeatable(&planner.schema, &planner.schema[*attribute].name)
}

/// Whether `code` neither returns nor changes a parameter, and reads parameters only for their attributes.
fn sees_only_referents(planner: &Planner, code: Node, parameters: usize) -> bool {
    match code {
        Node::Expr(expr) if is_referent(planner, expr, parameters) => return true,
        Node::Expr(Expr::Variable(variable)) => return *variable >= parameters,
        Node::Statement(Statement::Return(_)) => return false,
        _ => {}
    }
    let mut sees_only_them = code.target().is_none_or(|target| target >= parameters);
    code.for_each_child(&mut |child| {
        sees_only_them = sees_only_them && sees_only_referents(planner, child, parameters)
    });
    sees_only_them
}

/// Puts a new variable in the place of each attribute of a parameter. Returns the function's variables with
/// those at their end, and the attributes; or `None` if the statements do not have the shape.
pub(super) fn with_referents_as_variables(
    planner: &Planner,
    function: &Function,
    statements: &mut Vec<Statement>,
) -> Option<(Vec<Local>, Vec<Expr>)> {
    let code = Node::Block(statements);
    if !sees_only_referents(planner, code, function.parameters) || code.changes_entities(&planner.schema) {
        return None;
    }
    let mut variables = function.body.variables.clone();
    let first_referent = variables.len();
    let mut referents = Vec::new();
    let mut goes_back_to_users = false;
    NodeMut::Block(statements).rewrite(&mut |node| match node {
        NodeMut::Expr(expr) if is_referent(planner, expr, function.parameters) => {
            let at = referents.iter().position(|known| known == expr).unwrap_or_else(|| {
                variables.push(parameter_for(planner, expr));
                referents.push(expr.clone());
                referents.len() - 1
            });
            *expr = Expr::Variable(first_referent + at);
        }
        NodeMut::Expr(expr) => {
            goes_back_to_users |=
                matches!(used_instance(expr), Some(Expr::Variable(used)) if *used >= first_referent)
        }
        _ => {}
    });
    let are_safe = referents.iter().all(|referent| planner.is_safe(&Owner::of(function), referent.node()));
    (goes_back_to_users && are_safe && referents.len() <= MOST_ARGUMENTS).then_some((variables, referents))
}

/// Makes a function of the first statements of `id`, if they have this shape.
fn cut_out_opening(planner: &mut Planner, id: FunctionId) -> Option<FunctionId> {
    let function = &planner.schema[id];
    let parameters = function.parameters;
    let statements = &function.body.statements;
    let length =
        statements.iter().position(|one| !sees_only_referents(planner, Node::Statement(one), parameters))?;
    let is_loop = |node: Node| matches!(node, Node::Statement(Statement::Each(..) | Statement::Loop(..)));
    if function.calling == Calling::Procedure
        || !statements[..length].iter().any(|one| Node::Statement(one).any(&mut { is_loop }))
    {
        return None;
    }
    let (mut opening, rest) = (statements[..length].to_vec(), statements[length..].to_vec());
    let (variables, referents) = with_referents_as_variables(planner, function, &mut opening)?;
    let first_referent = function.body.variables.len();

    let kept = take_unused_declarations(&mut opening);
    let declared = opening.iter().filter(|one| matches!(one, Statement::Declare(..)));
    let declared = declared.filter_map(|one| Node::Statement(one).target());
    let (results, others): (Vec<_>, Vec<_>) =
        declared.partition(|&one| first_use(&rest, one) == FirstUse::Read);
    opening.push(Statement::Return(match results[..] {
        [only] => Expr::Variable(only),
        _ => Expr::Aggregate(results.iter().copied().map(Expr::Variable).collect()),
    }));
    let spelled = function.spelled.clone();
    let owner = Owner { spelled: &spelled, variables: &variables, is_deep: function.body.is_deep };
    let helper =
        planner.remembered_helper(&owner, OPENING, &Vec::from_iter(first_referent..variables.len()), opening);

    let body = &mut planner.schema.functions[id.index()].body;
    body.statements = declarations_from(Expr::Call(helper, referents), &results, &mut body.variables);
    body.statements.extend(others.into_iter().map(|variable| Statement::Declare(variable, Expr::Unset)));
    body.statements.extend(kept.into_iter().chain(rest));
    Some(helper)
}

/// Takes out the variables that start as `?` or `[]`, and that the other statements do not mention.
fn take_unused_declarations(statements: &mut Vec<Statement>) -> Vec<Statement> {
    let all = statements.clone();
    let is_unused = |statement: &mut Statement| {
        let Statement::Declare(variable, value) = statement else { return false };
        let is_mention = |one: &&Statement| Node::Statement(one).mentions(*variable);
        (*value == Expr::Unset || super::shapes::is_empty_aggregate(value))
            && all.iter().filter(is_mention).count() == 1
    };
    statements.extract_if(.., is_unused).collect()
}

/// Gives each of `results` its value from a call, which returns an aggregate of them if there are several.
fn declarations_from(call: Expr, results: &[Variable], variables: &mut Vec<Local>) -> Vec<Statement> {
    if let [only] = results {
        return vec![Statement::Declare(*only, call)];
    }
    let all = variables.len();
    variables.push(Local { name: "results".to_owned(), ty: Type::Generic });
    let each = results.iter().zip(1..).map(|(&variable, position)| {
        Statement::Declare(
            variable,
            Expr::Operation(Operation::Index, vec![Expr::Variable(all), Expr::Integer(position)]),
        )
    });
    [Statement::Declare(all, call)].into_iter().chain(each).collect()
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{NODE, occurrences};

    #[test]
    fn a_query_is_shared_if_it_asks_nothing_of_the_instance_that_it_starts_from() {
        let is_shared = |test: &str| {
            let entity = format!(
                "{NODE} ENTITY page SUBTYPE OF (sheet);
                 WHERE w : SIZEOF(QUERY(s <* USEDIN(view, 'S.SHEET.VIEW') | {test})) = 1; END_ENTITY;"
            );
            occurrences(&entity, "page.w.users") == 1
        };
        assert!(is_shared("SIZEOF(s.items) > 0") && !is_shared("s.items = items"));
    }

    #[test]
    fn an_opening_is_shared_if_it_reads_its_parameter_only_for_attributes() {
        let is_shared = |added: &str| {
            let function = format!(
                "{NODE} FUNCTION f (at : sheet) : LOGICAL;
                   LOCAL found : SET OF GENERIC := []; all : BAG OF sheet := USEDIN(at.view, 'S.SHEET.VIEW'); END_LOCAL;
                   REPEAT i := 1 TO SIZEOF(all); found := found + {added}; END_REPEAT;
                   RETURN (at IN found);
                 END_FUNCTION;"
            );
            occurrences(&function, "f.opening") == 1
        };
        assert!(is_shared("all[i].items") && !is_shared("at"));
    }
}
