//! Entities of ISO 10303 that a structure needs and that the schema at hand may lack. Their
//! instances are read by the order of their attributes in Part 21, and by the names in STEP-JSON.

pub(super) struct Foreign {
    pub name: &'static str,
    pub supertypes: &'static [&'static str],
    /// Inherited ones too, each after the entity that declares it.
    pub attributes: &'static [&'static str],
}

const fn entity(
    name: &'static str,
    supertypes: &'static [&'static str],
    attributes: &'static [&'static str],
) -> Foreign {
    Foreign { name, supertypes, attributes }
}

const ITEM_NAME: &str = "representation_item.name";
const VALUE: &str = "measure_with_unit.value_component";
const UNIT: &str = "measure_with_unit.unit_component";
const YEAR: &str = "date.year_component";

const RELATIONSHIP: &[&str] = &[
    "product_definition_relationship.id",
    "product_definition_relationship.name",
    "product_definition_relationship.description",
    "product_definition_relationship.relating_product_definition",
    "product_definition_relationship.related_product_definition",
];

static ENTITIES: [Foreign; 18] = [
    entity(
        "applied_document_reference",
        &[],
        &[
            "document_reference.assigned_document",
            "document_reference.source",
            "applied_document_reference.items",
        ],
    ),
    entity(
        "applied_effectivity_assignment",
        &[],
        &["effectivity_assignment.assigned_effectivity", "applied_effectivity_assignment.items"],
    ),
    entity(
        "applied_external_identification_assignment",
        &[],
        &[
            "identification_assignment.assigned_id",
            "identification_assignment.role",
            "external_identification_assignment.source",
            "applied_external_identification_assignment.items",
        ],
    ),
    entity(
        "descriptive_representation_item",
        &[],
        &[ITEM_NAME, "descriptive_representation_item.description"],
    ),
    entity(
        "design_context",
        &["product_definition_context"],
        &[
            "application_context_element.name",
            "application_context_element.frame_of_reference",
            "product_definition_context.life_cycle_stage",
        ],
    ),
    entity("design_make_from_relationship", &[], RELATIONSHIP),
    entity(
        "document_file",
        &["document"],
        &[
            "document.id",
            "document.name",
            "document.description",
            "document.kind",
            "characterized_object.name",
            "characterized_object.description",
        ],
    ),
    entity("measure_representation_item", &["measure_with_unit"], &[ITEM_NAME, VALUE, UNIT]),
    entity("ordinal_date", &["date"], &[YEAR, "ordinal_date.day_component"]),
    entity(
        "product_definition_occurrence",
        &[],
        &[
            "product_definition_occurrence.id",
            "product_definition_occurrence.name",
            "product_definition_occurrence.description",
            "product_definition_occurrence.definition",
            "product_definition_occurrence.quantity",
        ],
    ),
    entity(
        "property_definition",
        &[],
        &["property_definition.name", "property_definition.description", "property_definition.definition"],
    ),
    entity(
        "property_definition_representation",
        &[],
        &[
            "property_definition_representation.definition",
            "property_definition_representation.used_representation",
        ],
    ),
    entity(
        "representation",
        &[],
        &["representation.name", "representation.items", "representation.context_of_items"],
    ),
    entity(
        "representation_context",
        &[],
        &["representation_context.context_identifier", "representation_context.context_type"],
    ),
    entity("representation_item", &[], &[ITEM_NAME]),
    entity("supplied_part_relationship", &[], RELATIONSHIP),
    entity(
        "week_of_year_and_day_date",
        &["date"],
        &[YEAR, "week_of_year_and_day_date.week_component", "week_of_year_and_day_date.day_component"],
    ),
    // Stands for the subtype for each kind of quantity.
    entity("_measure_with_unit", &["measure_with_unit"], &[VALUE, UNIT]),
];

pub(super) fn named(name: &str) -> Option<&'static Foreign> {
    ENTITIES
        .iter()
        .find(|entity| name == entity.name || entity.name.starts_with('_') && name.ends_with(entity.name))
}
