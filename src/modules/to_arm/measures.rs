//! Units and values (ISO/TS 10303-1054), dates (-1010), events (-1064) and intervals (-1065).

use express_runtime::{Complex, Ref, Result};

use super::Mapper;
use crate::modules::mim::fault;
use crate::{gost_r_2_525_with_modules as m, modules_arm as a};

impl Mapper<'_> {
    pub(super) fn dates(&mut self) {
        self.each::<_, a::TimeOffset>(Mapper::offset);
        self.each::<_, a::CalendarDate>(Mapper::date);
        self.each::<_, a::LocalTime>(Mapper::time);
        self.each::<_, a::DateTime>(Mapper::date_and_time);
        self.each::<_, a::Event>(Mapper::event);
        self.each::<_, a::TimeInterval>(Mapper::interval);
    }

    /// The others were made when they were first needed, since those of a rate are no instances in the ARM.
    pub(super) fn unused_measures(&mut self) {
        self.each::<_, a::ValueWithUnit>(|mapper, source| mapper.measure(source).map(drop));
        self.each::<_, a::Unit>(|mapper, source| mapper.unit(source).map(drop));
        self.each::<_, a::ViewDefinitionContext>(|mapper, source| mapper.context(source).map(drop));
    }

    fn unit(&mut self, source: Ref<m::NamedUnit>) -> Result<Ref<a::Unit>> {
        if let Ok(known) = self.of(source) {
            return Ok(known);
        }
        let from = self.from;
        let instance = self.source(source)?;
        let (name, si_unit) =
            match (from.downcast::<m::SiUnit>(source), from.downcast::<m::ContextDependentUnit>(source)) {
                (Some(unit), _) => (
                    format!(
                        "{}{}",
                        unit.prefix(from)?.map(|prefix| prefix.to_string()).unwrap_or_default(),
                        unit.name(from)?
                    ),
                    true,
                ),
                (_, Some(unit)) => (unit.name(from)?.to_owned(), false),
                _ => (
                    instance
                        .attribute("name")
                        .and_then(|name| Some(name.as_str()?.to_owned()))
                        .unwrap_or_default(),
                    false,
                ),
            };
        // Those that a unit derives are no instance.
        let _ = source.dimensions(from).and_then(|dimensions| self.read.take(dimensions));
        let new = Complex::new(a::Unit { name: name.clone(), si_unit });
        let new = match () {
            () if instance.is("length_unit") => new.and(a::LengthUnit { name, si_unit }),
            () if instance.is("mass_unit") => new.and(a::MassUnit { name, si_unit }),
            () if instance.is("time_unit") => new.and(a::TimeUnit { name, si_unit }),
            () if instance.is("plane_angle_unit") => new.and(a::PlaneAngleUnit { name, si_unit }),
            () if instance.is("ratio_unit") => new.and(a::RatioUnit { name, si_unit }),
            () if si_unit => new,
            () => new.and(a::ContextDependentUnit { name, si_unit }),
        };
        let new = self.to.insert_complex(new)?;
        self.pair(source, new, "named_unit si_unit context_dependent_unit length_unit mass_unit time_unit plane_angle_unit ratio_unit").map(|()| new)
    }

    pub(super) fn measure(&mut self, source: Ref<m::MeasureWithUnit>) -> Result<Ref<a::ValueWithUnit>> {
        if let Ok(known) = self.of(source) {
            return Ok(known);
        }
        let m::Unit::NamedUnit(unit) = source.unit_component(self.from)? else {
            return fault("a derived unit has no counterpart");
        };
        let value_component = match source.value_component(self.from)? {
            m::MeasureValue::LengthMeasure(value) => a::LengthMeasure(value.0).into(),
            m::MeasureValue::PlaneAngleMeasure(value) => a::PlaneAngleMeasure(value.0).into(),
            other => other.as_f64().map_or_else(
                || a::AnyStringValue(other.to_string()).into(),
                |number| a::AnyNumberValue(number).into(),
            ),
        };
        let unit = self.unit(unit)?;
        let new: Ref<a::ValueWithUnit> = match self.from.downcast::<m::TimeMeasureWithUnit>(source) {
            Some(_) => self.to.insert(a::Duration { unit, value_component })?.upcast(),
            None => self.to.insert(a::ValueWithUnit { unit, value_component })?,
        };
        // The unit says what kind of quantity it is. The name of an item is kept only where a path asks for it.
        let is_asked_for = self.read.taken.contains(&self.source(source)?.name());
        let kinds = ["length", "mass", "time", "plane_angle", "ratio"]
            .map(|kind| format!("{kind}_measure_with_unit"))
            .join(" ");
        self.pair(
            source,
            new,
            &format!(
                "measure_with_unit {kinds} {}",
                if is_asked_for { "measure_representation_item" } else { "" }
            ),
        )
        .map(|()| new)
    }

    fn offset(&mut self, source: Ref<m::CoordinatedUniversalTimeOffset>) -> Result<()> {
        let m::CoordinatedUniversalTimeOffset { hour_offset, minute_offset, sense } =
            self.from.get(source)?;
        let sense = match sense {
            m::AheadOrBehind::Ahead => a::OffsetOrientation::Ahead,
            m::AheadOrBehind::Exact => a::OffsetOrientation::Exact,
            m::AheadOrBehind::Behind => a::OffsetOrientation::Behind,
        };
        self.add(source, a::TimeOffset { hour_offset, minute_offset, sense })
    }

    fn date(&mut self, source: Ref<m::CalendarDate>) -> Result<()> {
        let date = self.from.get(source)?;
        self.add(
            source,
            a::CalendarDate::new(date.year_component.0, date.month_component.0, date.day_component.0),
        )
    }

    fn time(&mut self, source: Ref<m::LocalTime>) -> Result<()> {
        let time = self.from.get(source)?;
        let new = a::LocalTime {
            minute_component: time.minute_component.map(|minute| minute.0.into()),
            second_component: time.second_component.map(|second| second.0.into()),
            ..a::LocalTime::new(time.hour_component.0, self.of(time.zone)?)
        };
        self.add(source, new)
    }

    fn date_and_time(&mut self, source: Ref<m::DateAndTime>) -> Result<()> {
        let both = self.from.get(source)?;
        self.add(source, a::DateTime::new(self.of(both.date_component)?, self.of(both.time_component)?))
    }

    fn event(&mut self, source: Ref<m::EventOccurrence>) -> Result<()> {
        let event = self.from.get(source)?;
        self.add(
            source,
            a::Event {
                description: event.description.map(|text| text.0),
                ..a::Event::new(event.id.0, event.name.0)
            },
        )
    }

    pub(super) fn moment(&self, moment: m::DateTimeOrEventOccurrence) -> Result<a::DateOrEvent> {
        match moment {
            m::DateTimeOrEventOccurrence::DateTimeSelect(m::DateTimeSelect::Date(date)) => {
                self.of(date).map(a::DateOrEvent::CalendarDate)
            }
            m::DateTimeOrEventOccurrence::DateTimeSelect(m::DateTimeSelect::DateAndTime(both)) => {
                self.of(both).map(a::DateOrEvent::DateTime)
            }
            m::DateTimeOrEventOccurrence::DateTimeSelect(m::DateTimeSelect::LocalTime(_)) => {
                fault("a time of day alone is no bound in the ARM")
            }
            m::DateTimeOrEventOccurrence::EventOccurrence(event) => self.of(event).map(a::DateOrEvent::Event),
        }
    }

    fn interval(&mut self, source: Ref<m::TimeInterval>) -> Result<()> {
        let from = self.from;
        let interval = self.from.get(source)?;
        let id = interval.id.0;
        let name = interval.name.0;
        let description = interval.description.map(|text| text.0);
        let Some(bounded) = from.downcast::<m::TimeIntervalWithBounds>(source) else {
            return self.add(source, a::TimeInterval { id, name, description });
        };
        let duration = bounded.duration(from)?.map(|duration| self.measure(duration.upcast())).transpose()?;
        let new = a::TimeIntervalWithBounds {
            id,
            name,
            description,
            primary_bound: bounded.primary_bound(from)?.map(|bound| self.moment(bound)).transpose()?,
            secondary_bound: bounded.secondary_bound(from)?.map(|bound| self.moment(bound)).transpose()?,
            duration_from_primary_bound: duration.and_then(|duration| self.to.downcast(duration)),
        };
        self.add(bounded, new)
    }
}
