//! What ISO/TS 10303-1278 lets be said of groups: properties (5.1.1), classes (5.1.2) and effectivities (5.1.3).

use express_runtime::{Ref, Result};

use super::{Mapper, text};
use crate::module_words::or_no_value;
use crate::{gost_r_2_525_with_modules as m, modules_arm as a};

impl Mapper<'_> {
    pub(super) fn facts(&mut self) {
        self.each(Mapper::property);
        self.each(Mapper::representation_context);
        self.each(Mapper::string_item);
        self.each(Mapper::representation);
        self.each(Mapper::property_representation);
        self.each(Mapper::class);
        self.each(Mapper::classification);
        self.each(Mapper::effectivity);
        self.each(Mapper::effectivity_assignment);
    }

    /// 5.1.1.1, and ISO/TS 10303-1030.
    fn property(&mut self, source: Ref<a::AssignedProperty>) -> Result<()> {
        let property = self.from.get(source)?;
        let a::PropertyAssignmentSelect::ProductGroupMembership(membership) = property.described_element;
        let new = m::PropertyDefinition::new(
            property.name,
            m::CharacterizedDefinition::CharacterizedObject(self.of(membership)?),
        );
        let new = self.add(
            source,
            m::PropertyDefinition { description: text(property.description.as_deref()), ..new },
        )?;
        self.to.id(new, property.id.as_deref())
    }

    /// ISO/TS 10303-1006.
    fn representation_context(&mut self, source: Ref<a::RepresentationContext>) -> Result<()> {
        let context = self.from.get(source)?;
        self.add(source, m::RepresentationContext::new(context.id, context.kind)).map(drop)
    }

    fn string_item(&mut self, source: Ref<a::StringRepresentationItem>) -> Result<()> {
        let item = self.from.get(source)?;
        self.add(source, m::DescriptiveRepresentationItem::new(item.name, item.string_value)).map(drop)
    }

    fn representation(&mut self, source: Ref<a::Representation>) -> Result<()> {
        let a::Representation { id, name, description, context_of_items, items } = self.from.get(source)?;
        let items = items.into_iter().map(|item| self.of(item)).collect::<Result<_>>()?;
        let new = self.add(source, m::Representation::new(name, items, self.of(context_of_items)?))?;
        self.to.id(new, id.as_deref())?;
        self.to.description(new, description.as_deref())
    }

    fn property_representation(&mut self, source: Ref<a::PropertyRepresentation>) -> Result<()> {
        let link = self.from.get(source)?;
        let new = self.add(
            source,
            m::PropertyDefinitionRepresentation::new(
                self.of::<m::PropertyDefinition>(link.property)?,
                self.of(link.rep)?,
            ),
        )?;
        self.to.name(new, link.role.as_deref())?;
        self.to.description(new, link.description.as_deref())
    }

    /// ISO/TS 10303-1070.
    fn class(&mut self, source: Ref<a::Class>) -> Result<()> {
        let class = self.from.get(source)?;
        let model = &mut *self.to.model;
        let name = class.name.into();
        let description = text(class.description.as_deref());
        let new: Ref<m::Class> = match source.kind(self.from)? {
            a::ClassKind::ClassByExtension(_) => {
                model.insert(m::ClassByExtension { name, description })?.upcast()
            }
            a::ClassKind::ClassByIntension(_) => {
                model.insert(m::ClassByIntension { name, description })?.upcast()
            }
            _ => model.insert(m::Class { name, description })?,
        };
        self.to.id(new, Some(&class.id))?;
        self.pair(source, new, "class class_by_extension class_by_intension")
    }

    /// 5.1.2.1 and 5.1.2.2, and ISO/TS 10303-1114.
    fn classification(&mut self, source: Ref<a::ClassificationAssignment>) -> Result<()> {
        let assignment = self.from.get(source)?;
        let item = |item| match item {
            a::ClassificationItem::ProductGroup(group) => {
                self.of(group).map(m::ClassificationItem::ProductGroup)
            }
            a::ClassificationItem::ProductGroupRelationship(link) => {
                self.of(link).map(m::ClassificationItem::ProductGroupRelationship)
            }
        };
        let items = assignment.items.into_iter().map(item).collect::<Result<_>>()?;
        let class = self.of(assignment.assigned_class)?;
        let role =
            self.to.model.insert(m::ClassificationRole::new(or_no_value(assignment.role.as_deref())))?;
        self.add(source, m::AppliedClassificationAssignment::new(class, role, items)).map(drop)
    }

    /// ISO/TS 10303-1057.
    fn effectivity(&mut self, source: Ref<a::Effectivity>) -> Result<()> {
        let from = self.from;
        let id = source.id(self.from)?;
        let new: Ref<m::Effectivity> = match source.kind(from)? {
            a::EffectivityKind::SerialEffectivity(range) => {
                let new = m::SerialNumberedEffectivity::new(id, range.start_id(from)?);
                self.to
                    .model
                    .insert(m::SerialNumberedEffectivity {
                        effectivity_end_id: text(range.end_id(from)?),
                        ..new
                    })?
                    .upcast()
            }
            a::EffectivityKind::DatedEffectivity(range) => {
                let new = m::DatedEffectivity::new(id, self.moment(range.start_bound(from)?)?);
                let effectivity_end_date = range.end_bound(from)?.map(|end| self.moment(end)).transpose()?;
                self.to.model.insert(m::DatedEffectivity { effectivity_end_date, ..new })?.upcast()
            }
            a::EffectivityKind::LotEffectivity(lot) => {
                let size = self.measure(lot.lot_size(from)?)?;
                self.to.model.insert(m::LotEffectivity::new(id, lot.lot_id(from)?, size))?.upcast()
            }
            a::EffectivityKind::TimeIntervalEffectivity(range) => {
                let period = self.of(range.effectivity_period(from)?)?;
                self.to.model.insert(m::TimeIntervalBasedEffectivity::new(id, period))?.upcast()
            }
            _ => self.to.model.insert(m::Effectivity::new(id))?,
        };
        self.to.name(new, Some(source.name(from)?))?;
        self.to.description(new, source.description(from)?)?;
        self.pair(
            source,
            new,
            "effectivity serial_effectivity dated_effectivity lot_effectivity time_interval_effectivity",
        )
    }

    /// 5.1.3.1 to 5.1.3.3, and ISO/TS 10303-1059.
    fn effectivity_assignment(&mut self, source: Ref<a::EffectivityAssignment>) -> Result<()> {
        let assignment = self.from.get(source)?;
        let item = |item| match item {
            a::EffectivityItem::ProductGroup(group) => self.of(group).map(m::EffectivityItem::ProductGroup),
            a::EffectivityItem::ProductGroupMembership(membership) => {
                self.of(membership).map(m::EffectivityItem::ProductGroupMembership)
            }
            a::EffectivityItem::ProductGroupRelationship(link) => {
                self.of(link).map(m::EffectivityItem::ProductGroupRelationship)
            }
        };
        let items = assignment.items.into_iter().map(item).collect::<Result<_>>()?;
        let new = self.add(
            source,
            m::AppliedEffectivityAssignment::new(self.of(assignment.assigned_effectivity)?, items),
        )?;
        let role = self.to.model.insert(m::ObjectRole::new(assignment.role))?;
        self.to.model.insert(m::RoleAssociation::new(role, new)).map(drop)
    }
}
