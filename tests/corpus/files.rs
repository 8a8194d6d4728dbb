//! Reading, checking, converting and totalling real files.

use std::collections::{BTreeMap, BTreeSet};

use express_runtime::{Format, Kind};
use expressgen::gost_r_2_525::Model;
use expressgen::structure::{BomOptions, Filter, Structure};
use serde_json::Value;

use crate::*;

#[test]
#[ignore = "needs the corpus"]
fn ifc_verdicts_equal_the_references() {
    let mut checked = 0;
    for name in ["ifc2x3", "ifc4"] {
        let schema = interpreted(name);
        for (file, expected) in ifc_files(name) {
            let (store, reading) = read(&schema, fs::read(&file).unwrap());
            let report = store.validate().with_findings_of_reading(reading);
            let (rules, others): (Vec<_>, Vec<_>) =
                report.errors().partition(|error| matches!(error.kind, Kind::Where | Kind::Global));
            let names = rules.iter().map(|error| (error.kind, error.rule.as_deref().unwrap()));
            let violated: BTreeSet<_> = names
                .map(|(kind, rule)| if kind == Kind::Global { rule.split('.').next().unwrap() } else { rule })
                .collect();
            assert_eq!(
                violated,
                expected["violated"].as_array().unwrap().iter().map(|rule| rule.as_str().unwrap()).collect(),
                "{file:?}"
            );
            assert!(
                expected["other_errors"].as_bool().is_none_or(|any| any != others.is_empty()),
                "{file:?}: {others:?}"
            );
            assert_eq!(report.rules().failed, 0, "{file:?}");
            checked += 1;
        }
    }
    assert_eq!(checked, 270);
}

/// Each of these was read against an instance that it names, and is true as the schema has it.
fn confirmed_violations(file: &str) -> String {
    const OF_AP214: &str = "application_protocol_definition_required.wr1 product_requires_id_owner.wr1";
    let styled = format!("{OF_AP214} subtype_mandatory_founded_item.wr1");
    match file {
        "abstract-pca.stp" => format!("{styled} styled_item.wr1"),
        "as1-oc-214.stp" => styled,
        "dm1-id-214.stp" => format!("{styled} founded_item.wr1 measure_with_unit.wr1"),
        "io1-cm-214.stp" => format!(
            "{styled} annotation_occurrence.wr2 draughting_annotation_occurrence.wr7 draughting_annotation_occurrence.wr16 \
             draughting_pre_defined_text_font.wr1"
        ),
        "onshape-ap242.stp" => "measure_with_unit.wr1".to_owned(),
        "s1-c5-214.stp" => format!("{OF_AP214} dependent_instantiable_measure_with_unit.wr1"),
        "solidworks-multibody.stp" => format!(
            "{styled} representation_item.wr1 coordinated_assembly_and_shape.wr1 \
             restrict_product_definitions_for_product_definition_relationship.wr3"
        ),
        _ => String::new(),
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_rule_evaluates_on_the_exchange_files() {
    for (file, schema, instances) in EXCHANGE_FILES {
        let (store, reading) = read(&interpreted(schema), fs::read(corpus("p21").join(file)).unwrap());
        let as_written = express_runtime::ValidateOptions::new().excuse_defects(false);
        let report = store.validate_with(&as_written);
        let confirmed = confirmed_violations(file);
        assert_eq!((store.len(), reading.error_count(), report.rules().failed), (instances, 0, 0), "{file}");
        let violated: BTreeSet<_> = report.errors().filter_map(|error| error.rule.as_deref()).collect();
        assert_eq!(violated, confirmed.split_whitespace().collect(), "{file}");
        assert_eq!(report.is_valid(), confirmed.is_empty(), "{file}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_file_survives_json_and_is_written_strictly() {
    let mut by_schema: BTreeMap<_, Vec<_>> = BTreeMap::new();
    EXCHANGE_FILES
        .iter()
        .for_each(|(file, schema, _)| by_schema.entry(*schema).or_default().push(corpus("p21").join(file)));
    for schema in ["ifc2x3", "ifc4"] {
        by_schema.entry(schema).or_default().extend(ifc_files(schema).into_iter().map(|entry| entry.0));
    }
    for (schema, files) in by_schema {
        let schema = interpreted(schema);
        for file in files {
            let original = read(&schema, fs::read(&file).unwrap()).0;
            let json = original.to_text(Format::Json).unwrap_or_else(|error| panic!("{file:?}: {error}"));
            serde_json::from_str::<Value>(&json).unwrap();
            let (from_json, json_findings) = read(&schema, json);
            let (again, findings) = read(&schema, from_json.to_text(Format::Part21).unwrap());
            let identity = |header: &express_runtime::Header| {
                (header.name.clone(), header.time_stamp.clone(), header.schemas.clone())
            };
            assert!(again == original && identity(again.header()) == identity(original.header()), "{file:?}");
            // One file is of a later edition than its schema here.
            let said: Vec<_> = findings
                .iter()
                .chain(&json_findings)
                .filter(|finding| !finding.message.contains("names the edition"))
                .collect();
            assert!(said.is_empty(), "{file:?}: {said:?}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_standards_own_example() {
    let (model, repairs) = Model::read(corpus("step-json/annex-g.json")).unwrap();
    assert!(
        repairs.error_count() == 0 && repairs.warning_count() > 0 && model.validate().findings().is_empty()
    );
    let (again, findings) = Model::from_bytes(model.to_text(Format::Part21).unwrap()).unwrap();
    assert_eq!((&again, findings.len()), (&model, 0));
    let json: Value = serde_json::from_str(&again.to_text(Format::Json).unwrap()).unwrap();
    let instances = json["instances"].as_array().unwrap();
    assert_eq!(
        (instances.len(), &instances[11]["id"], &instances[11]["attributes"]["value_component"]),
        (40, &"#12".into(), &0.4.into())
    );
}

fn bill(file: &str) -> String {
    let structure = Structure::new([&Model::read(corpus(file)).unwrap().0], &Filter::new()).unwrap();
    let bom = structure.bom(&structure.roots(), &BomOptions::new()).unwrap();
    let lines: BTreeSet<_> =
        bom.lines().iter().map(|line| format!("{} {}", line.item.name, line.quantity)).collect();
    Vec::from_iter(lines).join(", ")
}

#[test]
#[ignore = "needs the corpus"]
fn bills_of_materials() {
    assert_eq!(bill("step-json/annex-g.json"), "Ось 1, Петля 1, Трубка 0.4, Шайба 4");
    assert_eq!(bill("p21/as1-oc-214.stp"), "bolt 6, l-bracket 2, nut 8, plate 1, rod 1");
    for (file, ..) in EXCHANGE_FILES.iter().filter(|file| file.0.ends_with(".stp")) {
        assert_ne!(bill(&format!("p21/{file}")), "", "{file}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn an_assembly_in_thirteen_files_is_read_from_its_top() {
    let read = |path: &Path| Ok::<_, expressgen::structure::Error>(Model::read(path).unwrap().0.into_store());
    let structure =
        Structure::of_files(&[corpus("cad/s1-c5-214/s1-c5-214.stp")], &Filter::new(), read).unwrap();
    let bom = structure.bom(&structure.roots(), &BomOptions::new()).unwrap();
    let totals: Vec<_> = bom.lines().iter().map(|line| line.quantity.to_string()).collect();
    assert_eq!((structure.findings().len(), totals.join(" ").as_str()), (13, "2 2 1 1 1 1 1 2"));
    assert!(structure.findings().iter().all(|findings| findings.is_empty()));
}

#[test]
#[ignore = "needs the corpus"]
fn the_integers_of_a_nist_file_are_read_and_written_as_reals() {
    let schema = express_interpreter::interpret(edition("ap242e2")).unwrap();
    let store = read(&schema, fs::read(corpus("cad/nist-ctc-02-ap242.stp")).unwrap()).0;
    assert!(store.validate_with(&express_runtime::ValidateOptions::new().rules(false)).is_valid());
    let text = read(&schema, store.to_text(Format::Json).unwrap()).0.to_text(Format::Part21).unwrap();
    let integers: Vec<_> =
        text.lines().filter(|line| line.contains("=INTEGER_REPRESENTATION_ITEM(")).collect();
    assert!(!integers.is_empty() && integers.iter().all(|line| line.ends_with(".);")));
}
