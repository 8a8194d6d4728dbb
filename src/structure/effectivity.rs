//! The dates, serial numbers and lots for which a usage holds (GOST 2.053, 5.6.3).

use std::cmp::Ordering;

use super::data::{ByInstance, Data, Node, by_instance};
use super::view::*;
use super::{Date, Filter, Language};

/// Runs of digits compare as numbers, so that `A9` comes before `A10`.
pub(super) fn natural_order(left: &str, right: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (usize, &[u8])> {
        text.trim().as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            let digits = &run[run.iter().take_while(|&&b| b == b'0').count()..];
            if run[0].is_ascii_digit() { (digits.len(), digits) } else { (usize::MAX, run) }
        })
    }
    runs(left).cmp(runs(right))
}

/// A serial number or a lot's, without the sign before it; `None` if there is none.
pub(super) fn number(text: &str) -> Option<String> {
    let number = ["№", "#", "No.", "No ", "Nr."]
        .iter()
        .fold(text.trim(), |text, sign| text.strip_prefix(sign).unwrap_or(text));
    Some(number.trim().to_owned()).filter(|number| !number.is_empty())
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scale {
    Date,
    SerialNumber,
    Lot,
}

const SCALES: [Scale; 3] = [Scale::Date, Scale::SerialNumber, Scale::Lot];

/// A range, whose ends are included. Dates are in ISO 8601, which sorts as numbers do.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Condition {
    pub scale: Scale,
    pub first: Option<String>,
    pub last: Option<String>,
}

fn is_before(last: Option<&String>, first: Option<&String>) -> bool {
    last.zip(first).is_some_and(|(last, first)| natural_order(last, first).is_lt())
}

impl Scale {
    fn word(self) -> &'static str {
        ["date", "serial number", "lot"][self as usize]
    }

    fn flag(self) -> &'static str {
        ["--date", "--serial", "--lot"][self as usize]
    }
}

impl Condition {
    pub fn in_words(&self, language: Language) -> String {
        let scale = self.scale.word();
        let values = Vec::from_iter(self.first.iter().chain(&self.last).map(String::as_str));
        match (&self.first, &self.last) {
            (Some(first), Some(last)) if first == last => language.fill(&format!("{scale} {{}}"), &[first]),
            (Some(_), Some(_)) => language.fill(&format!("{scale} {{}} to {{}}"), &values),
            (Some(_), None) => language.fill(&format!("{scale} from {{}}"), &values),
            (None, Some(_)) => language.fill(&format!("{scale} up to {{}}"), &values),
            (None, None) => language.translated(format!("any {scale}")),
        }
    }
}

/// The words of a sheet's cell.
pub(super) fn all_in_words(conditions: &[Condition], language: Language) -> String {
    Vec::from_iter(conditions.iter().map(|condition| condition.in_words(language))).join("; ")
}

impl Filter {
    fn wanted(&self, scale: Scale) -> Option<String> {
        match scale {
            Scale::Date => self.date.map(|date| date.to_string()),
            Scale::SerialNumber => number(self.serial_number.as_ref()?),
            Scale::Lot => number(self.lot.as_ref()?),
        }
    }

    /// A usage with no range of a kind holds for all dates, all serial numbers or all lots.
    pub(super) fn allows(&self, conditions: &[Condition]) -> bool {
        conditions.is_empty()
            || SCALES.into_iter().all(|scale| {
                let wanted = self.wanted(scale);
                let holds = |range: &Condition| {
                    !is_before(wanted.as_ref(), range.first.as_ref())
                        && !is_before(range.last.as_ref(), wanted.as_ref())
                };
                conditions.iter().filter(|range| range.scale == scale).map(holds).max() != Some(false)
            })
    }

    /// The flag that would choose, if some of these usages never hold together.
    pub(super) fn undecided(&self, usages: &[&[Condition]]) -> Option<&'static str> {
        const MOST_COMPARED: usize = 300;
        let are_apart = |a: &&Condition, b: &&Condition| {
            is_before(a.last.as_ref(), b.first.as_ref()) || is_before(b.last.as_ref(), a.first.as_ref())
        };
        let has_exclusive = |scale| {
            let ranges =
                usages.iter().map(|all| all.iter().filter(|range| range.scale == scale).collect::<Vec<_>>());
            let limited: Vec<_> = ranges.filter(|ranges| !ranges.is_empty()).collect();
            let excludes =
                |ours: &Vec<_>, theirs: &Vec<_>| ours.iter().all(|a| theirs.iter().all(|b| are_apart(a, b)));
            limited.iter().take(MOST_COMPARED).any(|ours| limited.iter().any(|theirs| excludes(ours, theirs)))
        };
        SCALES
            .into_iter()
            .find(|&scale| self.wanted(scale).is_none() && has_exclusive(scale))
            .map(Scale::flag)
    }

    /// The first of these conditions that the filter says nothing about, with the flag that would.
    pub(super) fn unchosen<'c>(&self, conditions: &'c [Condition]) -> Option<(&'c Condition, &'static str)> {
        conditions.iter().find(|one| self.wanted(one.scale).is_none()).map(|one| (one, one.scale.flag()))
    }
}

/// The conditions of each usage.
pub(super) fn conditions(data: &Data) -> ByInstance<Condition> {
    conditions_of(data, &[product_definition_usage::ENTITY])
}

/// The conditions of each instance of these entities.
pub(super) fn conditions_of(data: &Data, entities: &[Entity]) -> ByInstance<Condition> {
    let all =
        [data.all(product_definition_effectivity::ENTITY), data.all(applied_effectivity_assignment::ENTITY)]
            .concat();
    by_instance(all, |node| {
        let (effectivity, usages) = if node.is_a(product_definition_effectivity::ENTITY) {
            let usage = node.get(product_definition_effectivity::USAGE);
            (Some(node), Vec::from_iter(usage))
        } else {
            let mut usages = node.get(applied_effectivity_assignment::ITEMS);
            usages.retain(|item| item.is_any_of(entities));
            let assigned = || node.get(effectivity_assignment::ASSIGNED_EFFECTIVITY);
            ((!usages.is_empty()).then(assigned).flatten(), usages)
        };
        let ranges: Vec<_> = effectivity.into_iter().flat_map(ranges).flatten().collect();
        usages.into_iter().flat_map(move |usage| ranges.clone().into_iter().map(move |range| (usage, range)))
    })
}

fn ranges(effectivity: Node) -> [Option<Condition>; 3] {
    let serial_numbers = effectivity.is_a(serial_numbered_effectivity::ENTITY).then(|| Condition {
        scale: Scale::SerialNumber,
        first: number(&effectivity.get(serial_numbered_effectivity::EFFECTIVITY_START_ID)),
        last: number(&effectivity.get(serial_numbered_effectivity::EFFECTIVITY_END_ID)),
    });
    let lot = effectivity
        .is_a(lot_effectivity::ENTITY)
        .then(|| number(&effectivity.get(lot_effectivity::EFFECTIVITY_LOT_ID)));
    let days = days(effectivity).map(|days| days.map(|day| day.map(|day| day.to_string())));
    [
        days.map(|[first, last]| Condition { scale: Scale::Date, first, last }),
        serial_numbers,
        lot.map(|lot| Condition { scale: Scale::Lot, first: lot.clone(), last: lot }),
    ]
}

/// Names each effectivity that ends before it starts, or that [`days`] takes as open at an end where
/// the file has something else than a date.
pub(super) fn warn_of_doubtful_ranges(data: &Data) {
    let is_event = |bound: &Node| bound.is_a(event_occurrence::ENTITY);
    let is_date = |bound: &Node| bound.is_any_of(&[date::ENTITY, date_and_time::ENTITY]);
    for effectivity in data.all(effectivity::ENTITY).into_iter().map(Node::lenient) {
        let mut bounds = Vec::from(
            [dated_effectivity::EFFECTIVITY_START_DATE, dated_effectivity::EFFECTIVITY_END_DATE]
                .map(|it| effectivity.get(it)),
        );
        let period = effectivity.get(time_interval_based_effectivity::EFFECTIVITY_PERIOD);
        let period_bounds =
            [time_interval_with_bounds::PRIMARY_BOUND, time_interval_with_bounds::SECONDARY_BOUND];
        bounds.extend(period_bounds.map(|bound| period?.get(bound)));
        let is_reversed = |range: Condition| is_before(range.last.as_ref(), range.first.as_ref());
        if ranges(effectivity).into_iter().flatten().any(is_reversed) {
            effectivity.warn("it ends before it starts, so it never holds");
        }
        if bounds.iter().flatten().any(is_event) {
            effectivity.warn("it is bounded by an event, which has no date here; that end is taken as open");
        } else if !bounds.iter().flatten().all(is_date) {
            effectivity.warn("a bound of it is no date that this schema knows; that end is taken as open");
        } else if period.is_some_and(|period| period.get(time_interval_with_bounds::DURATION).is_some()) {
            effectivity
                .warn("its end is given by a duration, which is not worked out; that end is taken as open");
        }
    }
}

/// The first and the last. A bound that is no day of the calendar, such as an event, is open.
fn days(effectivity: Node) -> Option<[Option<Date>; 2]> {
    let days_between = |node: Node, bounds: [Attribute<sort::Optional>; 2]| {
        let [start, end] = bounds.map(|bound| Date::span_of(node.get(bound)?));
        [start.map(|[first, _]| first), end.map(|[_, last]| last)]
    };
    if !effectivity.is_a(dated_effectivity::ENTITY) {
        let period = effectivity.get(time_interval_based_effectivity::EFFECTIVITY_PERIOD);
        let bounds = [time_interval_with_bounds::PRIMARY_BOUND, time_interval_with_bounds::SECONDARY_BOUND];
        return period
            .filter(|period| period.is_a(time_interval_with_bounds::ENTITY))
            .map(|period| days_between(period, bounds));
    }
    let bounds = [dated_effectivity::EFFECTIVITY_START_DATE, dated_effectivity::EFFECTIVITY_END_DATE];
    Some(match days_between(effectivity, bounds) {
        // The first edition of AP203 has the two in the other order, and always a start.
        [start, Some(end)]
            if effectivity.data.names_schema("config_control") && start.is_none_or(|start| end < start) =>
        {
            [Some(end), start]
        }
        days => days,
    })
}
