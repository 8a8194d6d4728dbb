//! From the IR to [`Term`]s.

use rustc_hash::FxHashSet;

use super::side::Side;
use super::term::{Head, Term};
use crate::ir::*;
use crate::model::{AttributeId, Named, Underlying};

struct Translator<'t, 's> {
    side: &'t Side<'s>,
    /// The entities and types that values can have. What asks for any other is folded away.
    inhabited: Option<&'t FxHashSet<&'s str>>,
    /// In the order in which they were met.
    locals: Vec<Variable>,
    /// Those of the queries that are open.
    elements: Vec<Variable>,
}

pub(super) fn translate<'s>(
    side: &Side<'s>,
    inhabited: Option<&FxHashSet<&'s str>>,
    body: &Body,
    parameters: usize,
) -> Term {
    Translator { side, inhabited, locals: (0..parameters).collect(), elements: Vec::new() }
        .block(&body.statements)
}

fn other(kind: &'static str, detail: impl ToString, operands: impl IntoIterator<Item = Term>) -> Term {
    Term::new(Head::Other(kind, detail.to_string()), operands)
}

impl<'s> Translator<'_, 's> {
    fn inhabited(&self, named: Named) -> Option<&'s str> {
        Some(self.side.name(named)).filter(|name| self.inhabited.is_none_or(|all| all.contains(name)))
    }

    fn attribute(&self, attribute: AttributeId) -> String {
        let (name, entity) = self.side.attribute_key(attribute);
        entity.map_or(name.to_owned(), |entity| format!("{entity}.{name}"))
    }

    fn variable(&mut self, variable: Variable) -> Term {
        if let Some(depth) = self.elements.iter().position(|&open| open == variable) {
            return other("element", depth, []);
        }
        if !self.locals.contains(&variable) {
            self.locals.push(variable);
        }
        other("local", self.locals.iter().take_while(|&&known| known != variable).count(), [])
    }

    fn block(&mut self, statements: &[Statement]) -> Term {
        Term::new(Head::Block, statements.iter().map(|statement| self.statement(statement)))
    }

    fn statement(&mut self, statement: &Statement) -> Term {
        match statement {
            Statement::Declare(variable, value) => {
                other("assign", "", [self.variable(*variable), self.expr(value)])
            }
            Statement::Assign(variable, path, value) => {
                let mut operands = vec![self.variable(*variable), self.expr(value)];
                operands.extend(path.iter().map(|step| match step {
                    Step::Index(index) => self.expr(index),
                    Step::Slice(first, last) => other("slice", "", [self.expr(first), self.expr(last)]),
                    Step::Attribute(attribute) => other("attribute", self.attribute(*attribute), []),
                    Step::Named(name) => other("attribute", name, []),
                }));
                other("assign", "", operands)
            }
            Statement::Append(variable, value) => {
                other("append", "", [self.variable(*variable), self.expr(value)])
            }
            Statement::If(arms, otherwise) => {
                let arms: Vec<_> =
                    arms.iter().map(|(test, block)| (self.test(test), self.block(block))).collect();
                let chained =
                    |rest, (test, block)| Term::new(Head::Block, [Term::new(Head::If, [test, block, rest])]);
                arms.into_iter().rev().fold(self.block(otherwise), chained)
            }
            Statement::Loop(counter, body) => {
                let counter = counter
                    .as_ref()
                    .map(|(variable, range)| [vec![self.variable(*variable)], self.all(&range[..])].concat());
                other("loop", "", counter.into_iter().flatten().chain([self.block(body)]))
            }
            Statement::Each(..) => unreachable!("only planning makes it"),
            Statement::Break => other("break", "", []),
            Statement::Continue => other("continue", "", []),
            Statement::Return(value) => Term::new(Head::Return, [self.expr(value)]),
        }
    }

    fn all(&mut self, all: &[Expr]) -> Vec<Term> {
        all.iter().map(|one| self.expr(one)).collect()
    }

    fn expr(&mut self, expr: &Expr) -> Term {
        let side = self.side;
        let schema = self.side.schema;
        match expr {
            Expr::Unset => other("unset", "", []),
            Expr::Integer(value) => Term::new(Head::Integer(*value), []),
            Expr::Real(value) => Term::new(Head::Real(value.to_bits()), []),
            Expr::Text(text) => self.text(text),
            Expr::Bits(bits) => other("bits", bits, []),
            Expr::Item(ty, name) => {
                let base = schema.lineage(*ty).last().unwrap_or(*ty);
                let items =
                    if let Underlying::Enumeration(items) = schema.base(base) { &items[..] } else { &[] };
                let item = items.iter().find(|item| item.name.eq_ignore_ascii_case(name));
                other("item", item.map_or(name.as_str(), |item| side.item_name(base, item)), [])
            }
            Expr::Logical(condition) => self.condition(condition),
            Expr::This => other("self", "", []),
            Expr::Variable(variable) => self.variable(*variable),
            Expr::Constant(constant) => other("constant", &schema[*constant].name, []),
            Expr::Extent(entity) | Expr::PartOfExtent(entity) => {
                self.population(Named::Entity(*entity), "", [])
            }
            Expr::Attribute(of, attribute) => other("attribute", self.attribute(*attribute), [self.expr(of)]),
            Expr::AttributeNamed(of, name) => other("attribute", name, [self.expr(of)]),
            Expr::Group(of, entity) => other("group", side.entity_name(*entity), [self.expr(of)]),
            Expr::Partial(of, entity) => other("partial", side.entity_name(*entity), [self.expr(of)]),
            Expr::UsedAs(of, entity, attribute) => {
                let of = self.expr(of);
                self.population(Named::Entity(*entity), &self.attribute(*attribute), [of])
            }
            Expr::TypesAmong(of, among) => {
                let mut names: Vec<_> = among.iter().filter_map(|&named| self.inhabited(named)).collect();
                names.sort_unstable();
                if names.is_empty() {
                    Term::empty()
                } else {
                    other("types", names.join(" "), [self.expr(of)])
                }
            }
            Expr::Operation(Operation::Offenders, operands) => self.expr(&operands[0]),
            Expr::Operation(operation, operands) => {
                Term::new(Head::Operation(*operation), self.all(operands))
            }
            Expr::Aggregate(elements) => Term::new(Head::Aggregate, self.all(elements)),
            Expr::Query(variable, source, test) => {
                let source = self.expr(source);
                self.elements.push(*variable);
                let test = self.test(test);
                self.elements.pop();
                Term::new(Head::Query, [source, test])
            }
            Expr::Call(function, arguments) => {
                Term::new(Head::Call(schema[*function].name.clone()), self.all(arguments))
            }
            Expr::Construct(entity, values) => {
                let values = values
                    .iter()
                    .map(|(attribute, value)| other("value", self.attribute(*attribute), [self.expr(value)]));
                other("construct", side.entity_name(*entity), values)
            }
            Expr::AsKind(value, 0, crate::model::AggregateKind::Bag)
                if **value == Expr::Aggregate(Vec::new()) =>
            {
                Term::empty()
            }
            Expr::AsKind(value, depth, kind) => {
                other("kind", format!("{kind:?} {depth}"), [self.expr(value)])
            }
            Expr::WithBounds(operands, depth) => other("bounds", depth, self.all(&operands[..])),
            Expr::Typed(value, depth, ty) => {
                other("typed", format!("{} {depth}", side.name(Named::Type(*ty))), [self.expr(value)])
            }
            Expr::Defect(_) => Term::new(Head::Defect, []),
            Expr::Count(..) | Expr::Shortcut(..) | Expr::Fallback(_) => {
                unreachable!("only planning makes these")
            }
        }
    }

    fn population(&self, entity: Named, role: &str, of: impl IntoIterator<Item = Term>) -> Term {
        self.inhabited(entity)
            .map_or_else(Term::empty, |name| Term::new(Head::Population(format!("{name}.{role}")), of))
    }

    /// Long forms name themselves in their strings, so the schema's name is left out.
    fn text(&self, text: &str) -> Term {
        match text.split_once('.').filter(|(prefix, _)| prefix.eq_ignore_ascii_case(self.side.schema.name()))
        {
            Some((prefix, rest)) => other("name", format!("{} {rest}", prefix == prefix.to_uppercase()), []),
            None => other("text", text, []),
        }
    }

    fn conditions(&mut self, all: &[Condition]) -> Vec<Term> {
        all.iter().map(|one| self.condition(one)).collect()
    }

    fn condition(&mut self, condition: &Condition) -> Term {
        match condition {
            Condition::Literal(value) => Term::new(Head::Logical(*value), []),
            Condition::Value(value) => self.expr(value),
            Condition::Predicate(predicate, operands) => {
                Term::new(Head::Predicate(*predicate), self.all(operands))
            }
            Condition::IsA(of, named) => {
                self.inhabited(*named).map_or(false.into(), |name| other("is", name, [self.expr(of)]))
            }
            Condition::Within(operands, included) => {
                let terms = self.all(&operands[..]);
                // With a bound that can be `?`, an interval is not its two comparisons.
                if terms[0].number().and(terms[2].number()).is_none() {
                    return other("within", format!("{included:?}"), terms);
                }
                let predicates =
                    included.map(|included| if included { Predicate::LessOrEqual } else { Predicate::Less });
                let sides = terms.windows(2).zip(predicates);
                Term::new(
                    Head::And,
                    sides.map(|(pair, predicate)| Term::new(Head::Predicate(predicate), pair.to_vec())),
                )
            }
            Condition::Not(inner) => Term::new(Head::Not, [self.condition(inner)]),
            Condition::And(all) => Term::new(Head::And, self.conditions(all)),
            Condition::Or(all) => Term::new(Head::Or, self.conditions(all)),
            Condition::Xor(both) => other("xor", "", self.conditions(&both[..])),
        }
    }

    fn test(&mut self, test: &Test) -> Term {
        match test {
            Test::Is(condition, true) => Term::new(Head::Holds, [self.condition(condition)]),
            Test::Is(condition, false) => {
                Term::new(Head::Holds, [Term::new(Head::Not, [self.condition(condition)])])
            }
            Test::Not(inner) => Term::new(Head::Not, [self.test(inner)]),
            Test::All(all) => Term::new(Head::And, all.iter().map(|one| self.test(one))),
            Test::Any(all) => Term::new(Head::Or, all.iter().map(|one| self.test(one))),
        }
    }
}
