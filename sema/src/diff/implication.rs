//! Whether one rule follows from others. It proves the plain cases, and says no to the rest.

use std::ops::Bound::{self, Excluded, Included, Unbounded};

use super::term::{Head, Term};
use crate::ir::{Operation, Predicate};

/// Matching `AND`s with `OR`s can take exponential time.
const MOST_STEPS: u32 = 20_000;

/// Whether what violates none of the rules `known` cannot violate `rule`. Each is a whole body.
pub(super) fn follows(rule: &Term, known: &[Term]) -> bool {
    fn parts(body: &Term) -> Option<(&[Term], &Term)> {
        let (last, preamble) = body.operands.split_last().filter(|parts| parts.0.head == Head::Return)?;
        Some((preamble, &last.operands[0]))
    }
    let Some((preamble, conclusion)) = parts(rule) else { return known.contains(rule) };
    let premises: Vec<_> = known.iter().filter_map(parts).filter(|parts| parts.0 == preamble).collect();
    // What was evaluated before without an error can be again.
    let is_tried = |hazard: &&Term| premises.iter().any(|premise| premise.1.hazards().contains(hazard));
    let premise = Term::new(Head::And, premises.iter().map(|parts| parts.1.clone()));
    (preamble.is_empty() || !premises.is_empty() || *conclusion == true.into())
        && conclusion.hazards().iter().all(is_tried)
        && is_at_most(&premise, conclusion, &mut MOST_STEPS.clone())
}

/// In the order `FALSE`, `UNKNOWN`, `TRUE`.
fn is_at_most(low: &Term, high: &Term, steps: &mut u32) -> bool {
    if low == high || *low == false.into() || *high == true.into() {
        return true;
    }
    let Some(left) = steps.checked_sub(1) else { return false };
    *steps = left;
    match (&low.head, &high.head) {
        (_, Head::And) => high.operands.iter().all(|part| is_at_most(low, part, steps)),
        (Head::Or, _) => low.operands.iter().all(|part| is_at_most(part, high, steps)),
        (Head::And, _) if low.operands.iter().any(|part| is_at_most(part, high, steps)) => true,
        (_, Head::Or) => high.operands.iter().any(|part| is_at_most(low, part, steps)),
        (Head::Not, Head::Not) => is_at_most(&high.operands[0], &low.operands[0], steps),
        (Head::Holds, Head::Holds) => is_at_most(&low.operands[0], &high.operands[0], steps),
        (Head::Predicate(Predicate::In), Head::Predicate(Predicate::In)) => {
            let (fewer, more) = (&low.operands[1], &high.operands[1]);
            low.operands[0] == high.operands[0]
                && [&fewer.head, &more.head] == [&Head::Aggregate; 2]
                && fewer.operands.iter().all(|element| more.operands.contains(element))
        }
        _ => Range::of(low).zip(Range::of(high)).is_some_and(|(low, high)| low.lies_in(&high, steps)),
    }
}

impl Term {
    /// The value of a literal, if a real holds it exactly.
    pub fn number(&self) -> Option<f64> {
        match self.head {
            Head::Integer(value) => (value.unsigned_abs() < 1 << 53).then_some(value as f64),
            Head::Real(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// The source and the test of `SIZEOF(QUERY(…))`.
    fn counted(&self) -> Option<(&Term, &Term)> {
        let query = self.operands.first().filter(|_| self.head == Head::Operation(Operation::SizeOf))?;
        (query.head == Head::Query).then(|| (&query.operands[0], &query.operands[1]))
    }
}

/// A comparison with a number.
struct Range<'t> {
    subject: &'t Term,
    low: Bound<f64>,
    high: Bound<f64>,
}

impl<'t> Range<'t> {
    fn of(term: &'t Term) -> Option<Self> {
        let (Head::Predicate(predicate), [left, right]) = (&term.head, &term.operands[..]) else {
            return None;
        };
        let (subject, number) =
            right.number().map(|number| (left, number)).or_else(|| Some((right, left.number()?)))?;
        let bound = if *predicate == Predicate::Less { Excluded(number) } else { Included(number) };
        let (low, high) = match predicate {
            // A count is never below nought.
            Predicate::Equal if number == 0.0 && subject.counted().is_some() => (Unbounded, bound),
            Predicate::Equal => (bound, bound),
            Predicate::Less | Predicate::LessOrEqual if subject == left => (Unbounded, bound),
            Predicate::Less | Predicate::LessOrEqual => (bound, Unbounded),
            _ => return None,
        };
        Some(Range { subject, low, high })
    }

    fn lies_in(&self, wider: &Range, steps: &mut u32) -> bool {
        let holds = |ours, theirs, sign: f64| match (ours, theirs) {
            (_, Unbounded) => true,
            (Unbounded, _) => false,
            (Included(ours), Excluded(theirs)) => sign * ours < sign * theirs,
            (Included(ours) | Excluded(ours), Included(theirs) | Excluded(theirs)) => {
                sign * ours <= sign * theirs
            }
        };
        let mut follows_subject = || match (self.subject.counted(), wider.subject.counted()) {
            _ if self.subject == wider.subject => true,
            (Some(ours), Some(theirs)) if ours.0 == theirs.0 && wider.low == Unbounded => {
                is_at_most(theirs.1, ours.1, steps)
            }
            (Some(ours), Some(theirs)) if ours.0 == theirs.0 && wider.high == Unbounded => {
                is_at_most(ours.1, theirs.1, steps)
            }
            _ => false,
        };
        holds(self.low, wider.low, -1.0) && holds(self.high, wider.high, 1.0) && follows_subject()
    }
}

#[cfg(test)]
mod tests {
    use super::super::side::Side;
    use super::super::translate::translate;

    fn follows(old: &str, new: &str) -> bool {
        let entity =
            format!("ENTITY e; n, m : INTEGER; l : LIST OF INTEGER; WHERE a : {old}; b : {new}; END_ENTITY;");
        let schema = crate::testing::loaded(&entity).schema;
        let [old, new] = [0, 1].map(|at| translate(&Side::new(&schema), None, &schema.routines[at].body, 0));
        super::follows(&new, &[old])
    }

    #[test]
    fn a_weaker_rule_follows_and_a_stricter_one_does_not() {
        for (stricter, weaker) in [
            ("n > 0", "0 <= n"),
            ("n = 1", "n > -0.5"),
            ("{1 <= n < 5}", "{0 < n <= 5}"),
            ("(n > 0) AND (m > 0)", "m > 0"),
            ("n > m", "(m < n) OR ODD(n)"),
            ("NOT (n > 1)", "NOT (n > 2)"),
            ("n IN [1, 2]", "n IN [3, 2, 1]"),
            ("SIZEOF(QUERY(x <* l | x > 1)) = 0", "SIZEOF(QUERY(y <* l | y > 2)) <= 1"),
            ("SIZEOF(QUERY(x <* l | x > 2)) > 1", "SIZEOF(QUERY(y <* l | y > 1)) > 0"),
        ] {
            assert!(follows(stricter, weaker) && !follows(weaker, stricter), "{stricter}");
        }
    }

    #[test]
    fn a_rule_that_can_fail_in_a_new_way_does_not_follow() {
        assert!(!follows("n > 0", "(n > 0) OR (1 / m > 0)"));
        assert!(!follows("SIZEOF(QUERY(x <* l | x > 1)) = 1", "SIZEOF(QUERY(x <* l | x > 2)) = 1"));
    }
}
