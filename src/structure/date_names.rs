//! `Date::of` still spells out its entities and attributes. This ties those few names to the view, and
//! goes when that reads by the constants. Nothing else should call it, since it knows only dates.

use super::data::Node;
use super::view::*;

impl<'d> Node<'d> {
    pub(super) fn is(self, entity: &str) -> bool {
        let known =
            [date::ENTITY, date_and_time::ENTITY, ordinal_date::ENTITY, week_of_year_and_day_date::ENTITY];
        self.is_a(known.into_iter().find(|one| one.name() == entity).expect("it is an entity of dates"))
    }

    pub(super) fn required(self, path: &str, entities: &[&str]) -> Option<Node<'d>> {
        assert!(path == "date_and_time.date_component" && entities == ["date"]);
        self.get(date_and_time::DATE_COMPONENT)
    }

    pub(super) fn integer(self, path: &str) -> Option<i64> {
        self.get(match path {
            "date.year_component" => date::YEAR_COMPONENT,
            "calendar_date.month_component" => calendar_date::MONTH_COMPONENT,
            "calendar_date.day_component" => calendar_date::DAY_COMPONENT,
            "ordinal_date.day_component" => ordinal_date::DAY_COMPONENT,
            "week_of_year_and_day_date.week_component" => week_of_year_and_day_date::WEEK_COMPONENT,
            "week_of_year_and_day_date.day_component" => week_of_year_and_day_date::DAY_COMPONENT,
            _ => unreachable!("{path} is no attribute of a date"),
        })
    }
}
