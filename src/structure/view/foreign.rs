//! Entities of ISO 10303 that a structure needs and that the schema at hand may lack. Their
//! instances are read by the order of their attributes in Part 21, and by the names in STEP-JSON.

use express_runtime::{Instance, Parameter};

use super::*;

pub(in crate::structure) struct Foreign {
    entity: Entity,
    /// Only those that its instances are to count as.
    supertypes: &'static [Entity],
    /// In the order of Part 21, inherited ones too.
    pub attributes: &'static [AnyAttribute],
}

impl Foreign {
    pub fn is_a(&self, entity: Entity) -> bool {
        self.entity == entity || self.supertypes.contains(&entity)
    }
}

const fn entity(
    entity: Entity,
    supertypes: &'static [Entity],
    attributes: &'static [AnyAttribute],
) -> Foreign {
    Foreign { entity, supertypes, attributes }
}

const ITEM_NAME: AnyAttribute = representation_item::NAME.any;
const VALUE: AnyAttribute = measure_with_unit::VALUE_COMPONENT.any;
const UNIT: AnyAttribute = measure_with_unit::UNIT_COMPONENT.any;
const YEAR: AnyAttribute = date::YEAR_COMPONENT.any;

const RELATIONSHIP: &[AnyAttribute] = &[
    product_definition_relationship::ID.any,
    product_definition_relationship::NAME.any,
    product_definition_relationship::DESCRIPTION.any,
    product_definition_relationship::RELATING_PRODUCT_DEFINITION.any,
    product_definition_relationship::RELATED_PRODUCT_DEFINITION.any,
];

static ENTITIES: [Foreign; 17] = [
    entity(
        applied_document_reference::ENTITY,
        &[],
        &[
            document_reference::ASSIGNED_DOCUMENT.any,
            document_reference::SOURCE.any,
            applied_document_reference::ITEMS.any,
        ],
    ),
    entity(
        applied_effectivity_assignment::ENTITY,
        &[],
        &[effectivity_assignment::ASSIGNED_EFFECTIVITY.any, applied_effectivity_assignment::ITEMS.any],
    ),
    entity(
        applied_external_identification_assignment::ENTITY,
        &[],
        &[
            identification_assignment::ASSIGNED_ID.any,
            identification_assignment::ROLE.any,
            external_identification_assignment::SOURCE.any,
            applied_external_identification_assignment::ITEMS.any,
        ],
    ),
    entity(
        descriptive_representation_item::ENTITY,
        &[],
        &[ITEM_NAME, descriptive_representation_item::DESCRIPTION.any],
    ),
    entity(
        design_context::ENTITY,
        &[product_definition_context::ENTITY],
        &[
            application_context_element::NAME.any,
            application_context_element::FRAME_OF_REFERENCE.any,
            product_definition_context::LIFE_CYCLE_STAGE.any,
        ],
    ),
    entity(design_make_from_relationship::ENTITY, &[], RELATIONSHIP),
    entity(
        document_file::ENTITY,
        &[document::ENTITY],
        &[
            document::ID.any,
            document::NAME.any,
            document::DESCRIPTION.any,
            document::KIND.any,
            characterized_object::NAME.any,
            characterized_object::DESCRIPTION.any,
        ],
    ),
    entity(measure_representation_item::ENTITY, &[measure_with_unit::ENTITY], &[ITEM_NAME, VALUE, UNIT]),
    entity(ordinal_date::ENTITY, &[date::ENTITY], &[YEAR, ordinal_date::DAY_COMPONENT.any]),
    entity(
        product_definition_occurrence::ENTITY,
        &[],
        &[
            product_definition_occurrence::ID.any,
            product_definition_occurrence::NAME.any,
            product_definition_occurrence::DESCRIPTION.any,
            product_definition_occurrence::DEFINITION.any,
            product_definition_occurrence::QUANTITY.any,
        ],
    ),
    entity(
        property_definition::ENTITY,
        &[],
        &[
            property_definition::NAME.any,
            property_definition::DESCRIPTION.any,
            property_definition::DEFINITION.any,
        ],
    ),
    entity(
        property_definition_representation::ENTITY,
        &[],
        &[
            property_definition_representation::DEFINITION.any,
            property_definition_representation::USED_REPRESENTATION.any,
        ],
    ),
    entity(
        representation::ENTITY,
        &[],
        &[representation::NAME.any, representation::ITEMS.any, representation::CONTEXT_OF_ITEMS.any],
    ),
    entity(
        representation_context::ENTITY,
        &[],
        &[representation_context::CONTEXT_IDENTIFIER.any, representation_context::CONTEXT_TYPE.any],
    ),
    entity(representation_item::ENTITY, &[], &[ITEM_NAME]),
    entity(supplied_part_relationship::ENTITY, &[], RELATIONSHIP),
    entity(
        week_of_year_and_day_date::ENTITY,
        &[date::ENTITY],
        &[YEAR, week_of_year_and_day_date::WEEK_COMPONENT.any, week_of_year_and_day_date::DAY_COMPONENT.any],
    ),
];

/// Stands for the subtype for each kind of quantity, such as `mass_measure_with_unit`.
static MEASURE: Foreign = entity(measure_with_unit::ENTITY, &[], &[VALUE, UNIT]);

pub(in crate::structure) fn named(name: &str) -> Option<&'static Foreign> {
    let listed = ENTITIES.iter().find(|foreign| foreign.entity.name() == name);
    listed.or_else(|| name.ends_with("_measure_with_unit").then_some(&MEASURE))
}

/// The value of `attribute` in an instance that has the foreign `entities`, if one of them has it.
pub(in crate::structure) fn value(
    entities: &[&Foreign],
    instance: Instance,
    attribute: AnyAttribute,
) -> Option<Parameter> {
    let attributes = entities.iter().find(|one| one.attributes.contains(&attribute))?.attributes;
    let mut records = instance.records();
    let (record, position) = if records.len() == 1 {
        (records.pop(), attributes.iter().position(|&one| one == attribute))
    } else {
        // Each record of a complex instance has only the attributes that its entity declares.
        let entity = attribute.entity;
        let record = records.into_iter().find(|record| record.keyword.eq_ignore_ascii_case(entity.name()));
        (record, attributes.iter().filter(|one| one.entity == entity).position(|&one| one == attribute))
    };
    let in_record = record.zip(position).and_then(|(record, at)| record.parameters.into_iter().nth(at));
    in_record.or_else(|| Some(instance.strays().into_iter().find(|(key, _)| attribute.has_key(key))?.1))
}
