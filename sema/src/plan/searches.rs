//! A function that walks from an instance until it finds a target, and a `QUERY` that tries it with
//! every instance of an entity as the target. The targets that can be found are gathered from the
//! start instead, and only those are tried.
//!
//! The function keeps no visited set, so on a cycle it may never end. Nothing is gathered there,
//! and every target is tried as written.

use rustc_hash::FxHashMap;

use super::gathers::collecting;
use super::helpers::Purpose;
use super::shapes::{comparison, conjuncts, guarded, is_variable, tested_call, tested_for_elements};
use super::summary::Summary;
use super::{Owner, Planner};
use crate::ir::{Expr, Local, Node, NodeMut, Operation, Predicate, Shortcut, Statement, Test, Variable};
use crate::model::{AttributeId, EntityId, FunctionId, Type, ValueSource};

const TARGETS: Purpose =
    Purpose { suffix: "targets", remarks: "All that `{}` can find at one instance, and perhaps more." };

struct Search {
    gathered: Shortcut,
    /// Which of the two parameters is the start.
    start: Variable,
    /// What a target must be an instance of, for its inverse attributes to be the ones meant.
    target_entities: Vec<EntityId>,
}

pub(super) fn run(planner: &mut Planner) {
    let searches: FxHashMap<_, _> =
        planner.function_ids().filter_map(|id| Some((id, recognise(planner, id)?))).collect();
    planner.rewrite(|planner, owner, node| {
        if let NodeMut::Expr(Expr::Query(target, source, test)) = node
            && let Expr::Extent(entity) = **source
            && let Some(candidates) = candidates(planner, owner, &searches, (*target, entity), test)
        {
            **source = Expr::Shortcut(Shortcut::ExtentAmong(entity), vec![candidates]);
        }
    });
}

fn candidates(
    planner: &Planner,
    owner: &Owner,
    searches: &FxHashMap<FunctionId, Search>,
    (target, entity): (Variable, EntityId),
    test: &Test,
) -> Option<Expr> {
    for conjunct in conjuncts(test) {
        if let Some((function, arguments)) = tested_call(conjunct)
            && let Some(search) = searches.get(&function)
            && let start = &arguments[search.start]
            && is_variable(&arguments[1 - search.start], target)
            && !start.node().reads(target)
            && planner.is_safe(owner, start.node())
            && search.target_entities.iter().all(|needed| planner.schema[entity].ancestry.contains(needed))
        {
            return Some(Expr::Shortcut(search.gathered.clone(), vec![start.clone()]));
        }
        if !planner.is_safe(owner, Node::Test(conjunct)) {
            break;
        }
    }
    None
}

fn recognise(planner: &mut Planner, id: FunctionId) -> Option<Search> {
    if planner.schema[id].parameters != 2 {
        return None;
    }
    let mut terms = Summary::of_search(planner, id)?.terms;
    let at = terms.iter().position(|term| recursive_step(term, id).is_some())?;
    let recursion = terms.remove(at);
    let (start, successors) = recursive_step(&recursion, id)?;

    let mut function = planner.schema[id].clone();
    let found = function.body.variables.len();
    function.body.variables.push(Local { name: "targets".to_owned(), ty: Type::Generic });
    let owner = Owner::of(&function);
    if !planner.is_safe(&owner, Node::Block(&terms)) || !planner.is_safe(&owner, successors.node()) {
        return None;
    }
    let mut inverter = Inverter { planner, target: 1 - start, found, target_entities: Vec::new() };
    let targets = collecting(inverter.block(&terms)?, found);
    let target_entities = inverter.target_entities;
    let next = planner.successors(&owner, start, successors.clone());
    let own = planner.helper(&owner, TARGETS, &[start], targets);
    Some(Search { gathered: Shortcut::Gathered { next, own }, start, target_entities })
}

/// The parameter that is the start, and its successors, if the term searches on from each of them.
fn recursive_step(term: &Statement, id: FunctionId) -> Option<(Variable, &Expr)> {
    let Statement::Each(successor, successors, body) = term else { return None };
    let (test, [Statement::Return(_)]) = guarded(body)? else { return None };
    let (_, arguments) = tested_call(test).filter(|call| call.0 == id)?;
    let start = arguments.iter().position(|argument| is_variable(argument, *successor))?;
    let is_fit = is_variable(&arguments[1 - start], 1 - start) && successors.node().depends_only_on(&[start]);
    is_fit.then_some((start, successors))
}

/// Turns code that tests a target into code that adds to `found` every target that could pass.
struct Inverter<'p> {
    planner: &'p Planner,
    target: Variable,
    found: Variable,
    target_entities: Vec<EntityId>,
}

impl Inverter<'_> {
    fn block(&mut self, terms: &[Statement]) -> Option<Vec<Statement>> {
        let inverted = terms.iter().map(|term| match term {
            Statement::Each(element, source, body) if self.is_fixed(source) => {
                Some(vec![Statement::Each(*element, source.clone(), self.block(body)?)])
            }
            _ => guarded(std::slice::from_ref(term))
                .and_then(|(test, then)| self.test(test).or_else(|| self.block(then))),
        });
        Some(inverted.collect::<Option<Vec<_>>>()?.concat())
    }

    fn test(&mut self, test: &Test) -> Option<Vec<Statement>> {
        let targets = match (test, tested_for_elements(test)) {
            (Test::All(all), _) => return all.iter().find_map(|one| self.test(one)),
            (Test::Any(all), _) => {
                return Some(all.iter().map(|one| self.test(one)).collect::<Option<Vec<_>>>()?.concat());
            }
            (_, Some(Expr::Query(element, source, inner))) if self.is_never_an_array(source) => {
                return Some(vec![Statement::Each(*element, (**source).clone(), self.test(inner)?)]);
            }
            (_, Some(Expr::Operation(Operation::Multiply, operands))) => self
                .referents(&operands[0], &operands[1])
                .or_else(|| self.referents(&operands[1], &operands[0]))?,
            _ => match comparison(test)? {
                (Predicate::Same | Predicate::In, target, other) | (Predicate::Same, other, target)
                    if is_variable(target, self.target) && self.is_fixed(other) =>
                {
                    Expr::Operation(Operation::InstancesIn, vec![other.clone()])
                }
                _ => return None,
            },
        };
        Some(vec![Statement::Append(self.found, targets)])
    }

    fn is_fixed(&self, expr: &Expr) -> bool {
        !expr.node().reads(self.target)
    }

    /// The `QUERY` of an array has elements even if none passes.
    fn is_never_an_array(&self, source: &Expr) -> bool {
        self.is_fixed(source)
            && matches!(source, Expr::UsedAs(..) | Expr::Operation(Operation::UsedIn | Operation::SetOf, _))
    }

    /// The targets for which `users` and `inverse`, an attribute of the target, can share an element.
    fn referents(&mut self, users: &Expr, inverse: &Expr) -> Option<Expr> {
        let Expr::Attribute(of, inverse) = inverse else { return None };
        let of = if let Expr::Group(whole, _) = &**of { whole } else { of };
        let forward =
            self.forward(*inverse).filter(|_| is_variable(of, self.target) && self.is_fixed(users))?;
        self.target_entities.push(inverse.entity);
        Some(Expr::Shortcut(Shortcut::Referents(forward), vec![users.clone()]))
    }

    /// What an attribute is the inverse of, in all of its declarations.
    fn forward(&self, inverse: AttributeId) -> Option<AttributeId> {
        let schema = &self.planner.schema;
        let source @ ValueSource::Inverse(forward) = schema[inverse].source else { return None };
        let mut attributes = schema.entities.iter().flat_map(|entity| &entity.attributes);
        attributes.all(|attribute| attribute.id != inverse || attribute.source == source).then_some(forward)
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{NODE, occurrences};

    fn is_planned(found_here: &str, test: &str) -> bool {
        let schema = format!(
            "{NODE} FUNCTION is_on (at : node; view : frame) : BOOLEAN;
               LOCAL users : BAG OF node := USEDIN(at, 'S.NODE.PARTS'); END_LOCAL;
               IF {found_here} THEN RETURN (TRUE); END_IF;
               REPEAT i := 1 TO HIINDEX(users); IF is_on(users[i], view) THEN RETURN (TRUE); END_IF; END_REPEAT;
               RETURN (FALSE);
             END_FUNCTION;
             RULE r FOR (node, frame); WHERE w : SIZEOF(QUERY(x <* node | SIZEOF(QUERY(y <* frame | {test})) > 0)) = 0; END_RULE;"
        );
        occurrences(&schema, "ExtentAmong") == 1
    }

    const BY_INVERSE: &str = "SIZEOF(USEDIN(at, 'S.SHEET.ITEMS') * view.sheets) > 0";

    #[test]
    fn targets_are_found_from_the_start() {
        assert!(is_planned(BY_INVERSE, "is_on(x, y) AND (x.n <> y.n)"));
        assert!(is_planned(
            "SIZEOF(QUERY(s <* USEDIN(at, 'S.SHEET.ITEMS') | s.view :=: view)) > 0",
            "is_on(x, y)"
        ));
    }

    #[test]
    fn not_if_a_target_that_is_not_found_matters() {
        assert!(!is_planned(BY_INVERSE, "NOT is_on(x, y)"));
        assert!(!is_planned(BY_INVERSE, "is_on(x, y) OR (x.n <> y.n)"));
        assert!(!is_planned(BY_INVERSE, "(1 / y.n > 0) AND is_on(x, y)"));
        assert!(!is_planned("at.n = view.n", "is_on(x, y)"));
    }
}
