//! The words of an explanation: parts of a rule as EXPRESS, with instances in place of their variables.

use express_runtime::internal::Val;
use express_sema::ir::{Expr, Operation};
use express_sema::model::{AttributeId, EntityId, Named};

use super::Explainer;

/// How many types or elements are spelled out.
const LISTED: usize = 3;

/// `a, b, and c`.
pub(super) fn sentence(facts: &[String]) -> Option<String> {
    let (last, others) = facts.split_last()?;
    Some(if others.is_empty() { last.clone() } else { format!("{}, and {last}", others.join(", ")) })
}

fn operator(operation: Operation) -> Option<&'static str> {
    Some(match operation {
        Operation::Add => "+",
        Operation::Subtract => "-",
        Operation::Multiply => "*",
        Operation::Divide => "/",
        Operation::Div => "DIV",
        Operation::Modulo => "MOD",
        Operation::Power => "**",
        Operation::Combine => "||",
        _ => return None,
    })
}

/// The expression, without what lowering has put around it.
fn bare(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(inner, _)
        | Expr::Partial(inner, _)
        | Expr::AsKind(inner, ..)
        | Expr::Typed(inner, ..) => bare(inner),
        Expr::WithBounds(operands, _) => bare(&operands[0]),
        Expr::Operation(Operation::Offenders | Operation::AsReal, operands) => bare(&operands[0]),
        _ => expr,
    }
}

impl<'m> Explainer<'_, 'm> {
    /// As [`Explainer::text`], but `size of #12` for `#12.size`.
    pub(super) fn phrase(&self, expr: &'m Expr) -> String {
        let text = self.text(expr);
        match text.split_once('.') {
            Some((instance, path)) if instance.starts_with('#') && !text.contains(' ') => {
                format!("{path} of {instance}")
            }
            _ => text,
        }
    }

    pub(super) fn text(&self, expr: &'m Expr) -> String {
        let names = &*self.program.as_written;
        match bare(expr) {
            Expr::This => "SELF".to_owned(),
            Expr::Variable(variable) if self.cx.is_instance(&self.variables[*variable]) => {
                self.cx.brief(&self.variables[*variable])
            }
            Expr::Variable(variable) => self.body.variables[*variable].name.clone(),
            Expr::Constant(routine) => names.routines[routine.index()].0.clone(),
            Expr::Extent(entity) | Expr::PartOfExtent(entity) => {
                names.name(Named::Entity(*entity)).to_owned()
            }
            Expr::Attribute(of, attribute) => self.attribute(of, names.attribute_name(*attribute)),
            Expr::AttributeNamed(of, name) => self.attribute(of, name),
            Expr::UsedAs(of, entity, attribute) => {
                format!(
                    "USEDIN({}, {}.{})",
                    self.text(of),
                    names.name(Named::Entity(*entity)),
                    names.attribute_name(*attribute)
                )
            }
            Expr::TypesAmong(of, among) => {
                format!("[{}] * TYPEOF({})", self.types(among, ", "), self.text(of))
            }
            Expr::Operation(operation, operands) => self.operation(*operation, operands),
            Expr::Aggregate(items) => format!("[{}]", self.list(items, LISTED)),
            Expr::Query(variable, source, _) => {
                format!("QUERY({} <* {} | …)", self.body.variables[*variable].name, self.text(source))
            }
            Expr::Call(function, arguments) => {
                format!("{}({})", names.functions[function.index()].0, self.list(arguments, 8))
            }
            Expr::Construct(entity, _) => format!("{}(…)", names.name(Named::Entity(*entity))),
            Expr::Text(text) => self.cx.brief(&Val::text(text)),
            Expr::Item(_, name) => name.to_lowercase(),
            literal @ (Expr::Unset | Expr::Integer(_) | Expr::Real(_) | Expr::Bits(_)) => {
                self.cx.brief(&self.scope().value(literal))
            }
            _ => "…".to_owned(),
        }
    }

    fn attribute(&self, of: &'m Expr, name: &str) -> String {
        if self.is_subject(of) { name.to_owned() } else { format!("{}.{name}", self.operand(of)) }
    }

    fn list(&self, items: &'m [Expr], most: usize) -> String {
        let shown = items.iter().take(most).map(|item| self.text(item));
        shown.chain((items.len() > most).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ")
    }

    fn types(&self, types: &[Named], separator: &str) -> String {
        let shown = types.iter().take(LISTED).map(|&named| self.program.as_written.name(named).to_owned());
        let more = (types.len() > LISTED).then(|| format!("{} others", types.len() - LISTED));
        shown.chain(more).collect::<Vec<_>>().join(separator)
    }

    fn operand(&self, expr: &'m Expr) -> String {
        match bare(expr) {
            Expr::Operation(operation, _) if operator(*operation).is_some() => {
                format!("({})", self.text(expr))
            }
            _ => self.text(expr),
        }
    }

    fn operation(&self, operation: Operation, operands: &'m [Expr]) -> String {
        // The counter of a loop says less than its value.
        let index = |index: &'m Expr| match index {
            Expr::Variable(variable) => self.cx.brief(&self.variables[*variable]),
            _ => self.text(index),
        };
        match (operation, operands) {
            (_, [left, right]) if let Some(operator) = operator(operation) => {
                format!("{} {operator} {}", self.operand(left), self.operand(right))
            }
            (Operation::Negate, [only]) => format!("-{}", self.operand(only)),
            (Operation::Index, [of, at]) => format!("{}[{}]", self.operand(of), index(at)),
            (Operation::Slice, [of, first, last]) => {
                format!("{}[{}:{}]", self.operand(of), index(first), index(last))
            }
            _ => format!(
                "{}({})",
                operation.method().replace('_', "").to_uppercase(),
                self.list(operands, LISTED)
            ),
        }
    }

    pub(super) fn no_user(&self, of: &'m Expr, entity: EntityId, attribute: AttributeId) -> String {
        let names = &*self.program.as_written;
        let target = self.cx.brief(&self.scope().value(of));
        format!(
            "no {} has {target} as its {}",
            names.name(Named::Entity(entity)),
            names.attribute_name(attribute)
        )
    }

    /// That a value is, or is not, of one of these types.
    pub(super) fn kind_fact(&self, expr: &'m Expr, types: &[Named], is_one: bool) -> String {
        let value = self.scope().value(expr);
        let verdict =
            format!("is {} {}", if is_one { "of the type" } else { "no" }, self.types(types, " or "));
        match bare(expr) {
            _ if !value.exists() => format!("{} has no value", self.phrase(expr)),
            Expr::This | Expr::Variable(_) if is_one || self.is_subject(expr) => {
                format!("{} {verdict}", self.cx.brief(&value))
            }
            Expr::This | Expr::Variable(_) => format!("{} {verdict}", self.cx.describe(&value)),
            _ => format!("{} is {}, which {verdict}", self.phrase(expr), self.cx.describe(&value)),
        }
    }
}
