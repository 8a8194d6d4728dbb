//! What ISO/TS 10303-1278 lets be said of groups: properties (5.1.1), classes (5.1.2) and effectivities (5.1.3).

use express_runtime::{Ref, Result};

use super::Mapper;
use crate::module_words::if_value;
use crate::modules::mim::{fault, owned};
use crate::{gost_r_2_525_with_modules as m, modules_arm as a};

impl Mapper<'_> {
    pub(super) fn facts(&mut self) {
        self.each::<_, a::AssignedProperty>(Mapper::property);
        self.each::<_, a::StringRepresentationItem>(Mapper::string_item);
        self.each::<_, a::Representation>(Mapper::representation);
        self.each::<_, a::PropertyRepresentation>(Mapper::property_representation);
        self.each::<_, a::Class>(Mapper::class);
        self.each::<_, a::ClassificationAssignment>(Mapper::classification);
        self.each::<_, a::Effectivity>(Mapper::effectivity);
        self.each::<_, a::EffectivityAssignment>(Mapper::effectivity_assignment);
    }

    /// 5.1.1.1, and ISO/TS 10303-1030.
    fn property(&mut self, source: Ref<m::PropertyDefinition>) -> Result<()> {
        let property = self.from.get(source)?;
        let m::CharacterizedDefinition::CharacterizedObject(membership) = property.definition else {
            return fault("in the ARM only a membership has properties (ISO/TS 10303-1278, 5.1.1.1)");
        };
        let new = a::AssignedProperty::new(
            property.name.0,
            a::PropertyAssignmentSelect::ProductGroupMembership(self.of(membership)?),
        );
        let id = owned(self.read.id(source)?);
        self.add(
            source,
            a::AssignedProperty { id, description: property.description.map(|text| text.0), ..new },
        )
    }

    /// ISO/TS 10303-1006.
    fn string_item(&mut self, source: Ref<m::DescriptiveRepresentationItem>) -> Result<()> {
        let item = self.from.get(source)?;
        self.add(source, a::StringRepresentationItem::new(item.name.0, item.description.0))
    }

    fn representation(&mut self, source: Ref<m::Representation>) -> Result<()> {
        let m::Representation { name, items, context_of_items: context } = self.from.get(source)?;
        let items = items.into_iter().map(|item| self.of(item)).collect::<Result<_>>()?;
        if self.of::<a::RepresentationContext>(context).is_err() {
            self.add(
                context,
                a::RepresentationContext::new(
                    context.context_identifier(self.from)?,
                    context.context_type(self.from)?,
                ),
            )?;
        }
        let id = owned(self.read.id(source)?);
        let description = owned(self.read.description(source)?);
        self.add(
            source,
            a::Representation { id, name: name.0, description, context_of_items: self.of(context)?, items },
        )
    }

    fn property_representation(&mut self, source: Ref<m::PropertyDefinitionRepresentation>) -> Result<()> {
        let m::RepresentedDefinition::PropertyDefinition(property) = source.definition(self.from)?;
        let property = self.of(property)?;
        let rep = self.of(source.used_representation(self.from)?)?;
        let role = owned(self.read.name(source)?);
        let description = owned(self.read.description(source)?);
        self.add(source, a::PropertyRepresentation { description, property, rep, role })
    }

    /// ISO/TS 10303-1070. One with no id goes by its name.
    fn class(&mut self, source: Ref<m::Class>) -> Result<()> {
        let name = source.name(self.from)?.to_owned();
        let description = owned(source.description(self.from)?);
        let id = owned(self.read.id(source)?).unwrap_or_else(|| name.clone());
        match source.kind(self.from)? {
            m::ClassKind::ClassByExtension(source) => {
                self.add(source, a::ClassByExtension { id, name, description })
            }
            m::ClassKind::ClassByIntension(source) => {
                self.add(source, a::ClassByIntension { id, name, description })
            }
            _ => self.add(source, a::Class { id, name, description }),
        }
    }

    /// 5.1.2.1 and 5.1.2.2, and ISO/TS 10303-1114.
    fn classification(&mut self, source: Ref<m::AppliedClassificationAssignment>) -> Result<()> {
        let assignment = self.from.get(source)?;
        let item = |item| match item {
            m::ClassificationItem::ProductGroup(group) => {
                self.of(group).map(a::ClassificationItem::ProductGroup)
            }
            m::ClassificationItem::ProductGroupRelationship(link) => {
                self.of(link).map(a::ClassificationItem::ProductGroupRelationship)
            }
        };
        let items = assignment.items.into_iter().map(item).collect::<Result<_>>()?;
        let assigned_class = self.of(assignment.assigned_class)?;
        self.report_unmapped(assignment.role, &["description"], "")?;
        let role = if_value(self.read.take(assignment.role)?.name(self.from)?);
        self.add(source, a::ClassificationAssignment { assigned_class, items, role })
    }

    /// ISO/TS 10303-1057.
    fn effectivity(&mut self, source: Ref<m::Effectivity>) -> Result<()> {
        let from = self.from;
        let id = source.id(self.from)?.to_owned();
        let name = self.read.name(source)?.unwrap_or_default().to_owned();
        let description = owned(self.read.description(source)?);
        if let Some(range) = from.downcast::<m::SerialNumberedEffectivity>(source) {
            let start_id = range.effectivity_start_id(from)?.to_owned();
            let end_id = owned(range.effectivity_end_id(from)?);
            self.add(range, a::SerialEffectivity { id, name, description, start_id, end_id })
        } else if let Some(range) = from.downcast::<m::DatedEffectivity>(source) {
            let end_bound = range.effectivity_end_date(from)?.map(|end| self.moment(end)).transpose()?;
            self.add(
                range,
                a::DatedEffectivity {
                    id,
                    name,
                    description,
                    start_bound: self.moment(range.effectivity_start_date(from)?)?,
                    end_bound,
                },
            )
        } else if let Some(lot) = from.downcast::<m::LotEffectivity>(source) {
            let lot_id = lot.effectivity_lot_id(from)?.to_owned();
            let lot_size = self.measure(lot.effectivity_lot_size(from)?)?;
            self.add(lot, a::LotEffectivity { id, name, description, lot_id, lot_size })
        } else if let Some(range) = from.downcast::<m::TimeIntervalBasedEffectivity>(source) {
            self.add(
                range,
                a::TimeIntervalEffectivity {
                    id,
                    name,
                    description,
                    effectivity_period: self.of(range.effectivity_period(from)?)?,
                },
            )
        } else {
            self.add(source, a::Effectivity { id, name, description })
        }
    }

    /// 5.1.3.1 to 5.1.3.3, and ISO/TS 10303-1059.
    fn effectivity_assignment(&mut self, source: Ref<m::AppliedEffectivityAssignment>) -> Result<()> {
        let from = self.from;
        let assignment = self.from.get(source)?;
        let item = |item| match item {
            m::EffectivityItem::ProductGroup(group) => self.of(group).map(a::EffectivityItem::ProductGroup),
            m::EffectivityItem::ProductGroupMembership(membership) => {
                self.of(membership).map(a::EffectivityItem::ProductGroupMembership)
            }
            m::EffectivityItem::ProductGroupRelationship(link) => {
                self.of(link).map(a::EffectivityItem::ProductGroupRelationship)
            }
        };
        let items = assignment.items.into_iter().map(item).collect::<Result<_>>()?;
        let mut role = String::new();
        if let Some(association) = self.read.user::<m::RoleAssociation>(source, |_| Ok(true))? {
            let named = self.read.take(association.role(from)?)?;
            self.report_unmapped(named, &["description"], "")?;
            role = named.name(from)?.to_owned();
        }
        self.add(
            source,
            a::EffectivityAssignment {
                assigned_effectivity: self.of(assignment.assigned_effectivity)?,
                role,
                items,
            },
        )
    }
}
