//! Units and values (ISO/TS 10303-1054), dates (-1010), events (-1064) and intervals (-1065).

use express_runtime::{Complex, Ref, Result};

use super::{Mapper, text};
use crate::{gost_r_2_525_with_modules as m, modules_arm as a};

/// `kilogram` as its prefix and its unit.
fn si_unit(name: &str) -> Option<m::SiUnit> {
    let prefixes = m::SiPrefix::all().iter().map(|&prefix| Some(prefix)).chain([None]);
    prefixes.into_iter().find_map(|prefix| {
        let rest = name.strip_prefix(&prefix.map(|prefix| prefix.to_string()).unwrap_or_default())?;
        Some(m::SiUnit {
            prefix,
            name: m::SiUnitName::all().iter().copied().find(|unit| unit.to_string() == rest)?,
        })
    })
}

impl Mapper<'_> {
    pub(super) fn measures(&mut self) {
        self.each(Mapper::unit);
        self.each(Mapper::offset);
        self.each(Mapper::date);
        self.each(Mapper::time);
        self.each(Mapper::date_and_time);
        self.each(Mapper::event);
        self.each(Mapper::interval);
    }

    fn unit(&mut self, source: Ref<a::Unit>) -> Result<()> {
        let instance = self.source(source)?;
        let unit = self.from.get(source)?;
        let si = si_unit(&unit.name).filter(|_| unit.si_unit);
        self.ledger.report_loss(instance, "si_unit", unit.si_unit && si.is_none());
        let exponents = ["length_unit", "mass_unit", "time_unit"].map(|kind| f64::from(instance.is(kind)));
        let dimensions = if si.is_some() { Ref::derived() } else { self.to.dimensions(exponents)? };
        let new = Complex::new(m::NamedUnit { dimensions });
        let new = match si {
            Some(si) => new.and(si),
            None => new.and(m::ContextDependentUnit::new(dimensions, unit.name)),
        };
        let new = match () {
            () if instance.is("length_unit") => new.and(m::LengthUnit { dimensions }),
            () if instance.is("mass_unit") => new.and(m::MassUnit { dimensions }),
            () if instance.is("time_unit") => new.and(m::TimeUnit { dimensions }),
            () if instance.is("plane_angle_unit") => new.and(m::PlaneAngleUnit { dimensions }),
            () if instance.is("ratio_unit") => new.and(m::RatioUnit { dimensions }),
            () => new,
        };
        let new = self.to.model.insert_complex(new)?;
        self.pair(
            source,
            new,
            "unit context_dependent_unit length_unit mass_unit time_unit plane_angle_unit ratio_unit",
        )
    }

    pub(super) fn value(&self, source: Ref<a::ValueWithUnit>) -> Result<(m::MeasureValue, m::Unit)> {
        let value = match source.value_component(self.from)? {
            a::MeasureValue::AnyNumberValue(value) => m::NumericMeasure(value.0).into(),
            a::MeasureValue::AnyStringValue(value) => m::DescriptiveMeasure(value.0).into(),
            a::MeasureValue::LengthMeasure(value) => m::LengthMeasure(value.0).into(),
            a::MeasureValue::PlaneAngleMeasure(value) => m::PlaneAngleMeasure(value.0).into(),
        };
        Ok((value, m::Unit::NamedUnit(self.of(source.unit(self.from)?)?)))
    }

    /// Made when it is first needed, since the quantity of an occurrence becomes another entity.
    pub(super) fn measure<T: crate::modules::mim::Mim>(
        &mut self,
        source: Ref<a::ValueWithUnit>,
    ) -> Result<Ref<T>> {
        if self.of::<m::MeasureWithUnit>(source).is_err() {
            let (value, unit) = self.value(source)?;
            let new: Ref<m::MeasureWithUnit> = match self.from.downcast::<a::Duration>(source) {
                Some(_) => self.to.model.insert(m::TimeMeasureWithUnit::new(value, unit))?.upcast(),
                None => self.to.model.insert(m::MeasureWithUnit::new(value, unit))?,
            };
            self.pair(source, new, "value_with_unit duration")?;
        }
        self.of(source)
    }

    pub(super) fn unused_value(&mut self, source: Ref<a::ValueWithUnit>) -> Result<()> {
        if self.ledger.is_accounted(self.source(source)?) {
            Ok(())
        } else {
            self.measure::<m::MeasureWithUnit>(source).map(drop)
        }
    }

    fn offset(&mut self, source: Ref<a::TimeOffset>) -> Result<()> {
        let a::TimeOffset { hour_offset, minute_offset, sense } = self.from.get(source)?;
        let sense = match sense {
            a::OffsetOrientation::Ahead => m::AheadOrBehind::Ahead,
            a::OffsetOrientation::Exact => m::AheadOrBehind::Exact,
            a::OffsetOrientation::Behind => m::AheadOrBehind::Behind,
        };
        self.add(source, m::CoordinatedUniversalTimeOffset { hour_offset, minute_offset, sense }).map(drop)
    }

    fn date(&mut self, source: Ref<a::CalendarDate>) -> Result<()> {
        let date = self.from.get(source)?;
        self.add(
            source,
            m::CalendarDate::new(date.year_component.0, date.day_component.0, date.month_component.0),
        )
        .map(drop)
    }

    fn time(&mut self, source: Ref<a::LocalTime>) -> Result<()> {
        let time = self.from.get(source)?;
        let new = m::LocalTime {
            minute_component: time.minute_component.map(|minute| minute.0.into()),
            second_component: time.second_component.map(|second| second.0.into()),
            ..m::LocalTime::new(time.hour_component.0, self.of(time.zone)?)
        };
        self.add(source, new).map(drop)
    }

    fn date_and_time(&mut self, source: Ref<a::DateTime>) -> Result<()> {
        let both = self.from.get(source)?;
        self.add(source, m::DateAndTime::new(self.of(both.date_component)?, self.of(both.time_component)?))
            .map(drop)
    }

    /// Its dates need assignments that are not bundled.
    fn event(&mut self, source: Ref<a::Event>) -> Result<()> {
        let event = self.from.get(source)?;
        let instance = self.source(source)?;
        self.ledger.report_loss(instance, "actual_start_date", event.actual_start_date.is_some());
        self.ledger.report_loss(instance, "planned_start_date", event.planned_start_date.is_some());
        self.add(
            source,
            m::EventOccurrence {
                description: text(event.description.as_deref()),
                ..m::EventOccurrence::new(event.id, event.name)
            },
        )
        .map(drop)
    }

    pub(super) fn moment(&self, moment: a::DateOrEvent) -> Result<m::DateTimeOrEventOccurrence> {
        Ok(match moment {
            a::DateOrEvent::CalendarDate(date) => m::DateTimeSelect::Date(self.of(date)?).into(),
            a::DateOrEvent::DateTime(both) => m::DateTimeSelect::DateAndTime(self.of(both)?).into(),
            a::DateOrEvent::Event(event) => m::DateTimeOrEventOccurrence::EventOccurrence(self.of(event)?),
        })
    }

    fn interval(&mut self, source: Ref<a::TimeInterval>) -> Result<()> {
        let from = self.from;
        let interval = self.from.get(source)?;
        let plain = m::TimeInterval {
            description: text(interval.description.as_deref()),
            ..m::TimeInterval::new(interval.id, interval.name)
        };
        let mut new = Complex::new(plain.clone());
        if let Some(bounded) = from.downcast::<a::TimeIntervalWithBounds>(source) {
            new = new.and(m::TimeIntervalWithBounds {
                id: plain.id,
                name: plain.name,
                description: plain.description,
                primary_bound: bounded.primary_bound(from)?.map(|bound| self.moment(bound)).transpose()?,
                secondary_bound: bounded
                    .secondary_bound(from)?
                    .map(|bound| self.moment(bound))
                    .transpose()?,
                duration: bounded
                    .duration_from_primary_bound(from)?
                    .map(|duration| self.measure(duration.upcast()))
                    .transpose()?,
            });
        }
        let new = self.to.model.insert_complex(new)?;
        self.pair(source, new, "time_interval time_interval_with_bounds")
    }
}
