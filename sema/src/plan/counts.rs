//! A set that is built only to be measured is counted instead; and if the count is compared with a
//! constant, only until it is greater.

use rustc_hash::FxHashMap;

use super::closures::Closure;
use super::shapes::{empty_set, unconformed};
use super::{Owner, Planner};
use crate::ir::{Condition, Expr, Node, NodeMut, Operation, Predicate, Shortcut, Statement};
use crate::model::{AttributeId, ValueSource};

/// The attributes that are derived as the closure of their instance, in every subtype.
type DerivedClosures = FxHashMap<AttributeId, Closure>;

pub(super) fn run(planner: &mut Planner) {
    let derived = derived_closures(planner);
    planner.rewrite(|planner, owner, node| match node {
        NodeMut::Expr(size) => {
            if let Expr::Operation(Operation::SizeOf, of) = size
                && let [Expr::Query(element, source, test)] = &mut of[..]
            {
                let test = std::mem::replace(&mut **test, crate::ir::Test::All(Vec::new()));
                *size = Expr::Count(*element, Box::new(source.take()), Box::new(test), None);
            }
        }
        NodeMut::Condition(Condition::Predicate(predicate, operands)) => {
            match (*predicate, &mut operands[..]) {
                (Predicate::In, [item, set]) => without_its_start(planner, owner, &derived, item, set),
                (predicate, [size, Expr::Integer(bound)] | [Expr::Integer(bound), size])
                    if is_ordering(predicate) =>
                {
                    if let Ok(bound) = usize::try_from(*bound) {
                        count_up_to(planner, owner, &derived, size, bound.saturating_add(1));
                    }
                }
                _ => {}
            }
        }
        _ => {}
    });
}

fn is_ordering(predicate: Predicate) -> bool {
    use Predicate::*;
    matches!(predicate, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
}

fn count_up_to(planner: &Planner, owner: &Owner, derived: &DerivedClosures, size: &mut Expr, most: usize) {
    match size {
        Expr::Count(_, _, test, limit) if planner.is_safe(owner, Node::Test(test)) => *limit = Some(most),
        Expr::Operation(Operation::SizeOf, of) => {
            if let Some((closure, start)) = closure_in(planner, owner, derived, &of[0]) {
                shorten(&mut of[0], closure, start, most);
            }
        }
        _ => {}
    }
}

/// A closure never has its start, so for `x IN closure(x)` none of it is needed.
fn without_its_start(
    planner: &Planner,
    owner: &Owner,
    derived: &DerivedClosures,
    item: &Expr,
    set: &mut Expr,
) {
    if let Some((closure, start)) = closure_in(planner, owner, derived, set)
        && closure.is_of_instances
        && (start == *item || matches!(&start, Expr::Group(whole, _) if **whole == *item))
    {
        shorten(set, closure, start, 0);
    }
}

fn shorten(set: &mut Expr, closure: Closure, start: Expr, most: usize) {
    let first = Expr::Shortcut(
        Shortcut::Reachable { next: closure.next, most: Some(most) },
        vec![start, empty_set()],
    );
    *set = Expr::Fallback(Box::new([first, set.take()]));
}

/// The closure that `set` is, and its start.
fn closure_in(
    planner: &Planner,
    owner: &Owner,
    derived: &DerivedClosures,
    set: &Expr,
) -> Option<(Closure, Expr)> {
    let (closure, start) = match set {
        Expr::Attribute(of, attribute) => {
            (*derived.get(attribute)?, Expr::Group(of.clone(), attribute.entity))
        }
        _ => planner.whole_closure(set).map(|(closure, start)| (closure, start.clone()))?,
    };
    planner.is_safe(owner, start.node()).then_some((closure, start))
}

fn derived_closures(planner: &Planner) -> DerivedClosures {
    let schema = &planner.schema;
    let mut derived = DerivedClosures::default();
    let mut redeclared = Vec::new();
    for entity in schema.entity_ids() {
        for attribute in &schema[entity].attributes {
            if attribute.id.entity != entity {
                redeclared.push(attribute.id);
            } else if let ValueSource::Derived(routine) = attribute.source
                && let [Statement::Return(value)] = &schema[routine].body.statements[..]
                && let Some((closure, Expr::This)) = planner.whole_closure(unconformed(value))
            {
                derived.insert(attribute.id, closure);
            }
        }
    }
    derived.retain(|attribute, _| !redeclared.contains(attribute));
    derived
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{ABOVE, NODE, occurrences};

    fn count(rule: &str, wanted: &str) -> usize {
        let schema = format!(
            "{NODE} {ABOVE} ENTITY leaf SUBTYPE OF (node); DERIVE users : SET OF node := above(SELF, []);
             WHERE w : {rule}; END_ENTITY;"
        );
        occurrences(&schema, wanted)
    }

    #[test]
    fn counting_stops_once_the_comparison_is_decided() {
        assert_eq!(count("SIZEOF(QUERY(p <* parts | p.n > 0)) <= 2", "Some(3))"), 1);
        assert_eq!(count("0 < SIZEOF(users)", "most: Some(1)"), 1);
        assert_eq!(count("NOT (SELF IN above(SELF, []))", "most: Some(0)"), 1);
    }

    #[test]
    fn not_if_a_later_element_could_fail_or_matter() {
        assert_eq!(count("SIZEOF(QUERY(p <* parts | 1 / p.n > 0)) <= 2", "Some(3))"), 0);
        assert_eq!(count("parts[1] IN users", "most: Some"), 0);
    }
}
