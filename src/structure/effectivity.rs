//! The dates and serial numbers for which a usage holds (GOST 2.053, 5.6.3).

use std::cmp::Ordering;
use std::collections::HashMap;
use std::str::FromStr;

use express_runtime::{Instance, Parameter, Result, Schema};

use super::Filter;
use crate::gost_r_2_525::{self as gost, *};

/// A day of the calendar. It parses from `2025-03-01` and `01.03.2025`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    year: i64,
    month: i64,
    day: i64,
}

/// A text is not a day of the calendar.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a date is written 2025-03-01 or 01.03.2025")]
#[non_exhaustive]
pub struct ParseDateError;

impl FromStr for Date {
    type Err = ParseDateError;

    fn from_str(text: &str) -> Result<Date, ParseDateError> {
        let numbers = |separator| {
            text.split(separator).map(|part: &str| part.parse().ok()).collect::<Option<Vec<i64>>>()
        };
        let ((Some(&[year, month, day]), _) | (_, Some(&[day, month, year]))) =
            (numbers('-').as_deref(), numbers('.').as_deref())
        else {
            return Err(ParseDateError);
        };
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = match month {
            2 if is_leap => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => 0,
        };
        if year >= 1000 && (1..=days).contains(&day) {
            Ok(Date { year, month, day })
        } else {
            Err(ParseDateError)
        }
    }
}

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

/// The first and last day. A bound that is not a day of the calendar, such as an event, is open.
type Days = (Option<Date>, Option<Date>);

impl Filter {
    fn asks_for_effectivity(&self) -> bool {
        self.date.is_some() || self.serial_number.is_some()
    }
}

/// Applies a filter to the usages of one model.
pub(super) struct Effectivities<'a> {
    model: &'a Model,
    filter: &'a Filter,
    /// What `applied_effectivity_assignment`, of AP214 and AP242, gives to each instance.
    assigned: HashMap<u64, Vec<Ref<Effectivity>>>,
}

impl<'a> Effectivities<'a> {
    pub fn new(model: &'a Model, filter: &'a Filter) -> Self {
        let mut assigned: HashMap<_, Vec<_>> = HashMap::new();

        let unknown = model
            .instances()
            .take_while(|_| filter.asks_for_effectivity())
            .filter(|instance| !instance.is_known());
        for record in unknown.flat_map(Instance::records) {
            if let ("APPLIED_EFFECTIVITY_ASSIGNMENT", [Parameter::Reference(name), Parameter::List(items)]) =
                (record.keyword.as_str(), &record.parameters[..])
            {
                for item in items {
                    if let Parameter::Reference(item) = item {
                        assigned.entry(*item).or_default().extend(model.find::<Effectivity>(*name));
                    }
                }
            }
        }
        Effectivities { model, filter, assigned }
    }

    /// A usage with no range of a kind holds for all dates, or all serial numbers.
    pub fn allow(&self, usage: Ref<ProductDefinitionRelationship>) -> Result<bool> {
        let Self { model, filter, .. } = *self;
        if !filter.asks_for_effectivity() {
            return Ok(true);
        }
        let own = model.referrers_by(ProductDefinitionEffectivity::USAGE, usage)?;
        let assigned = self.assigned.get(&model.inspect(usage)?.name()).into_iter().flatten().copied();
        let (mut by_date, mut by_number) = (None, None);
        for effectivity in own.into_iter().map(Ref::upcast).chain(assigned) {
            if let Some(day) = filter.date
                && let Some((start, end)) = days(model, effectivity)?
            {
                let is_within = start.is_none_or(|start| start <= day) && end.is_none_or(|end| day <= end);
                by_date = by_date.max(Some(is_within));
            }
            if let (Some(number), Some(range)) =
                (&filter.serial_number, model.downcast::<SerialNumberedEffectivity>(effectivity))
            {
                let end = range.effectivity_end_id(model)?.filter(|end| !end.trim().is_empty());
                let has_started = natural_order(range.effectivity_start_id(model)?, number).is_le();
                by_number = by_number
                    .max(Some(has_started && end.is_none_or(|end| natural_order(number, end).is_le())));
            }
        }
        Ok(by_date != Some(false) && by_number != Some(false))
    }
}

fn days(model: &Model, effectivity: Ref<Effectivity>) -> Result<Option<Days>> {
    let (start, end) = if let Some(dated) = model.downcast::<DatedEffectivity>(effectivity) {
        // The first edition of AP203 has the two in the other order, and AP242 may leave out the start.
        let has_start = model.inspect(dated)?.attribute("effectivity_start_date") != Some(Parameter::Unset);
        let start = has_start.then(|| dated.effectivity_start_date(model)).transpose()?;
        let end = dated.effectivity_end_date(model)?;
        let is_ap203 = |name: &String| Schema::name_in(name).starts_with("config_control_design");
        if model.header().schemas.first().is_some_and(is_ap203) { (end, start) } else { (start, end) }
    } else if let Some(timed) = model.downcast::<TimeIntervalBasedEffectivity>(effectivity)
        && let Some(interval) = model.downcast::<TimeIntervalWithBounds>(timed.effectivity_period(model)?)
    {
        (interval.primary_bound(model)?, interval.secondary_bound(model)?)
    } else {
        return Ok(None);
    };
    Ok(Some((day(model, start)?, day(model, end)?)))
}

fn day(model: &Model, bound: Option<DateTimeOrEventOccurrence>) -> Result<Option<Date>> {
    let date: Ref<gost::Date> = match bound {
        Some(DateTimeOrEventOccurrence::DateTimeSelect(DateTimeSelect::Date(date))) => date,
        Some(DateTimeOrEventOccurrence::DateTimeSelect(DateTimeSelect::DateAndTime(both))) => {
            both.date_component(model)?
        }
        _ => return Ok(None),
    };
    let calendar = model.downcast::<CalendarDate>(date).map(|date| model.get(date)).transpose()?;
    Ok(calendar.map(|date| Date {
        year: *date.year_component,
        month: *date.month_component,
        day: *date.day_component,
    }))
}
