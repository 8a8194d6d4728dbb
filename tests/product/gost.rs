//! The GOST R 2.525 model, on the sample.

use std::collections::BTreeSet;

use express_runtime::Format;
use expressgen::gost_r_2_525::*;
use serde_json::{Value, json};

use crate::support::*;

pub const SAMPLE: &str = include_str!("../../samples/vise.stp");
pub const SAMPLE_JSON: &str = include_str!("../../samples/vise.json");

#[test]
fn the_sample_is_valid_and_the_same_in_both_formats() {
    let (model, findings) = Model::from_bytes(SAMPLE).unwrap();
    let (from_json, json_findings) = Model::from_bytes(SAMPLE_JSON).unwrap();
    assert!(findings.is_empty() && json_findings.is_empty() && model.validate().findings().is_empty());
    assert_eq!((&from_json, from_json.to_text(Format::Json).unwrap().as_str()), (&model, SAMPLE_JSON));
}

#[test]
fn the_sample_has_every_entity_of_the_standard() {
    let (model, _) = Model::from_bytes(SAMPLE).unwrap();
    let present: BTreeSet<_> = model
        .instances()
        .flat_map(|one| one.entity().split('+').map(str::to_owned).collect::<Vec<_>>())
        .collect();
    let tables = "eskd_product product_relationship alternate_product_relationship eskd_product_definition_formation \
        product_definition_formation_relationship product_definition product_definition_with_associated_documents \
        product_definition_relationship document_product_association document eskd_document_version eskd_document_item organization \
        eskd_organization_product_assignment next_assembly_usage_occurrence quantified_assembly_component_usage \
        assembly_component_usage_substitute assembly_component_usage_substitute_with_ranking make_from_usage_option measure_with_unit eskd_unit";
    assert_eq!(tables.split(' ').filter(|entity| !present.contains(*entity)).collect::<Vec<_>>(), NONE);
}

#[test]
fn a_version_that_is_in_no_structure_needs_no_definition() {
    let family = "#500=ESKD_PRODUCT('x','x',$,(#3),.ASSEMBLY.);#501=ESKD_PRODUCT_DEFINITION_FORMATION('1',$,#500,$,.F.);";
    let text = SAMPLE.replace("ENDSEC;\nEND-ISO", &format!("{family}\nENDSEC;\nEND-ISO"));
    assert_eq!(brief(Model::from_bytes(text).unwrap().0.validate().errors()), NONE);
}

#[test]
fn each_planted_fault_is_reported_with_its_instance_line_and_rule() {
    let added = |records: &str| SAMPLE.replace("ENDSEC;\nEND-ISO", &format!("{records}\nENDSEC;\nEND-ISO"));
    let cases = [
        (
            added("#500=NEXT_ASSEMBLY_USAGE_OCCURRENCE('x','',$,#12,#9,$);"),
            vec!["#32 product_definition_usage.wr1", "#500 product_definition_usage.wr1"],
        ),
        (SAMPLE.replace("MEASURE(3.)", "MEASURE(-3.)"), vec!["#36 quantified_assembly_component_usage.wr1"]),
        (
            added("#500=ESKD_PRODUCT('x','x',$,(#3),.PART.);"),
            vec!["#500 product_requires_version.has_version"],
        ),
        (
            added("#500=ESKD_PRODUCT_DEFINITION_FORMATION('9',$,#7,$,.F.);"),
            vec!["#500 version_requires_design_definition.has_design_definition"],
        ),
        (
            added(
                "#500=ESKD_PRODUCT_DEFINITION_FORMATION('9',$,#7,$,.F.);#501=PRODUCT_DEFINITION('',$,#500,#502);\
                 #502=PRODUCT_DEFINITION_CONTEXT('other',#1,'');#503=NEXT_ASSEMBLY_USAGE_OCCURRENCE('x','',$,#9,#501,$);",
            ),
            vec!["#500 version_requires_design_definition.has_design_definition"],
        ),
        (
            added("#500=NEXT_ASSEMBLY_USAGE_OCCURRENCE('x','',$,#12,#30,$);"),
            vec!["#500 material_requires_quantity.has_quantity"],
        ),
        (
            added("#500=ASSEMBLY_COMPONENT_USAGE_SUBSTITUTE('x',$,#39,#34);"),
            vec!["#500 assembly_component_usage_substitute.wr1"],
        ),
        (
            added(
                "#500=ESKD_PRODUCT_DEFINITION_FORMATION('001',$,#7,$,.F.);#501=PRODUCT_DEFINITION('',$,#500,#4);",
            ),
            vec!["#500 product_definition_formation.ur1"],
        ),
        (added("#500=PRODUCT_RELATIONSHIP('x','x',$,#7,#9);"), vec!["#500 structure"]),
    ];
    for (text, expected) in cases {
        let report = Model::from_bytes(text.clone()).unwrap().0.validate();
        assert_eq!(brief(report.errors()), expected);
        for error in report.errors() {
            assert!(
                text.lines()
                    .nth(error.line.unwrap() as usize - 1)
                    .unwrap()
                    .starts_with(&format!("#{}=", error.instance.unwrap()))
            );
        }
    }
}

#[test]
fn the_profile_is_applied_in_both_directions() {
    let instances = json!([
        {"id": "#1", "type": "product_context", "attributes": {"name": "", "application": "ОКПД2", "discipline_type": "1"}},
        {"id": "#2", "type": "product_context", "attributes": {"name": "", "application": "ОКПД2", "discipline_type": "2"}},
        {"id": "#3", "type": "context_dependent_unit", "attributes": {"name": "Метр", "id": "м"}},
        {"id": "#4", "type": "measure_with_unit", "attributes": {"value_component": 0.4, "unit_component": "#3"}},
        {"id": "#5", "type": "measure_with_unit", "attributes": {"value_component": "по месту", "unit_component": "#3"}},
        {"id": "#6", "type": "measure_with_unit", "attributes": {"value_component": {"type": "descriptive_measure", "value": "5"}, "unit_component": "#3"}},
        {"id": "#7", "type": "document_product_association", "attributes": {"id": "link"}},
        {"id": "#8", "type": "context_dependent_unit", "attributes": {"dimensions": null, "name": "plain"}},
    ]);
    let file = json!({"format": "STEP-JSON 1.0", "schema": "GOST R 2.525", "instances": instances});
    let part21 = Model::from_bytes(file.to_string().replace("0.4", "\"0,4\""))
        .unwrap()
        .0
        .to_text(Format::Part21)
        .unwrap();
    assert_has(
        &part21,
        &[
            "FILE_SCHEMA(('GOST_R_2_525'))",
            "#2=PRODUCT_CONTEXT('',#9,'2')",
            "#9=APPLICATION_CONTEXT(",
            "#3=ESKD_UNIT(*,",
            "CONTEXT_DEPENDENT_MEASURE(0.4)",
            "#5=MEASURE_WITH_UNIT(DESCRIPTIVE_MEASURE(",
            "ASSOCIATION('link',",
            "#8=CONTEXT_DEPENDENT_UNIT($,'plain')",
        ],
    );
    let back = Model::from_bytes(part21).unwrap().0.to_text(Format::Json).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&back).unwrap(), file);
}

#[test]
fn a_context_that_cannot_be_folded_back_is_written_as_an_instance() {
    let data = "#1=APPLICATION_CONTEXT('a');#2=APPLICATION_CONTEXT('a');#3=APPLICATION_CONTEXT('b');#4=ID_ATTRIBUTE('x',#3);#9=APPLICATION_CONTEXT('c');\
                #5=PRODUCT_CONTEXT('',#1,'');#6=PRODUCT_CONTEXT('',#2,'');#7=PRODUCT_CONTEXT('',#3,'');";
    let model = Model::from_bytes(part21("GOST_R_2_525", data)).unwrap().0;
    assert_eq!(Model::from_bytes(model.to_text(Format::Json).unwrap()).unwrap().0, model);
}
