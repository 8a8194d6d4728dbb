//! What the steps of a rule are called, in the schema's own words where it has any.

use express_sema::ir::{Condition, Expr, Local, Operation, Shortcut, Test};
use express_sema::model::{Named, Schema};
use express_sema::rust_names::snake;

/// Names for a `let` that holds `expr`, the best first.
pub(crate) fn of_value(schema: &Schema, locals: &[Local], expr: &Expr) -> Vec<String> {
    let words = Words { schema, locals };
    let name = words.noun(expr);
    let qualified = match expr {
        Expr::Attribute(of, _) | Expr::AttributeNamed(of, _) | Expr::Group(of, _) => {
            Some(format!("{}_{name}", words.noun(of)))
        }
        _ => None,
    };
    [name].into_iter().chain(qualified).collect()
}

/// The variable of a loop over the elements of `aggregate`.
pub(crate) fn of_element(schema: &Schema, locals: &[Local], aggregate: &Expr) -> String {
    Words { schema, locals }.element(aggregate)
}

fn plural(noun: &str) -> String {
    match noun.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u'])) {
        Some(stem) => format!("{stem}ies"),
        None if noun.ends_with(['s', 'x']) || noun.ends_with("ch") => format!("{noun}es"),
        None => format!("{noun}s"),
    }
}

fn singular(noun: &str) -> Option<String> {
    match noun.strip_suffix("ies") {
        Some(stem) => Some(format!("{stem}y")),
        None => noun
            .strip_suffix('s')
            .filter(|stem| stem.len() > 2 && !stem.ends_with(['s', 'i', 'u']) && !stem.ends_with("se"))
            .map(str::to_owned),
    }
}

struct Words<'w> {
    schema: &'w Schema,
    locals: &'w [Local],
}

impl Words<'_> {
    fn element(&self, aggregate: &Expr) -> String {
        singular(&self.noun(aggregate)).unwrap_or_else(|| "element".to_owned())
    }

    fn noun(&self, expr: &Expr) -> String {
        let named = |named| snake(&self.schema.naming(named).spelled);
        match expr {
            Expr::This => "own".to_owned(),
            Expr::Variable(variable) => self.locals[*variable].name.clone(),
            Expr::Attribute(_, attribute) => snake(&self.schema[*attribute].spelled),
            Expr::AttributeNamed(_, name) => name.clone(),
            Expr::Constant(routine) => snake(&self.schema[*routine].spelled.replace('.', "_")),
            Expr::Group(_, entity) | Expr::Partial(_, entity) | Expr::Construct(entity, _) => {
                named(Named::Entity(*entity))
            }
            Expr::Shortcut(Shortcut::Construct(entities, _), _) => {
                named(Named::Entity(entities[entities.len() - 1]))
            }
            Expr::Extent(entity)
            | Expr::PartOfExtent(entity)
            | Expr::UsedAs(_, entity, _)
            | Expr::Shortcut(Shortcut::ExtentAmong(entity), _) => plural(&named(Named::Entity(*entity))),
            Expr::Query(_, _, test) => match &**test {
                Test::Is(Condition::IsA(Expr::Variable(_), ty), true) => plural(&named(*ty)),
                _ => "selected".to_owned(),
            },
            Expr::Call(function, _) | Expr::Shortcut(Shortcut::Walk { function, .. }, _) => {
                snake(&self.schema[*function].spelled.replace('.', "_"))
            }
            Expr::Operation(Operation::Index, operands) => self.element(&operands[0]),
            Expr::AsKind(value, ..) | Expr::Typed(value, ..) => self.noun(value),
            Expr::WithBounds(operands, _) => self.noun(&operands[0]),
            Expr::Fallback(both) => self.noun(&both[1]),
            _ => common_noun(expr).to_owned(),
        }
    }
}

fn common_noun(expr: &Expr) -> &'static str {
    match expr {
        Expr::Operation(operation, _) => match operation {
            Operation::Add => "sum",
            Operation::Subtract => "difference",
            Operation::Multiply => "product",
            Operation::Div | Operation::Divide => "quotient",
            Operation::Modulo => "remainder",
            Operation::Negate => "negative",
            Operation::Combine => "combined",
            Operation::SizeOf => "size",
            Operation::TypeOf => "types",
            Operation::RolesOf => "roles",
            Operation::SetOf | Operation::UsedIn => "users",
            Operation::Visit => "visited",
            Operation::InstancesIn => "instances",
            Operation::Nvl => "value",
            _ => operation.method(),
        },
        Expr::Shortcut(Shortcut::Matching { .. } | Shortcut::OnlyUsed(_) | Shortcut::Among, _) => {
            "candidates"
        }
        Expr::Shortcut(Shortcut::MatchingIndexes { .. }, _) => "positions",
        Expr::Shortcut(Shortcut::Reachable { .. } | Shortcut::Gathered { .. }, _) => "reached",
        Expr::Shortcut(Shortcut::UsersAmong(_), _) => "users",
        Expr::Shortcut(Shortcut::Referents(_), _) => "referents",
        Expr::TypesAmong(..) => "types",
        Expr::Aggregate(_) => "values",
        Expr::Count(..) => "count",
        Expr::Logical(_) => "holds",
        _ => "value",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nouns_change_their_number() {
        assert_eq!(
            ["part", "property", "key", "class"].map(plural),
            ["parts", "properties", "keys", "classes"]
        );
        assert_eq!(["items", "boundaries"].map(|noun| singular(noun).unwrap()), ["item", "boundary"]);
        assert_eq!(["class", "queue", "s"].map(singular), [None, None, None]);
    }
}
