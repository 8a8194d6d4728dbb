//! The outcomes of rules on CAD files: against another checker's, and planned against literal.

use std::collections::BTreeSet;

use express_runtime::{Kind, Report, ValidateOptions};
use serde_json::Value;

use crate::random::Random;
use crate::*;

const SCHEMAS: [&str; 4] = ["ap203", "ap203e2", "ap214e3", "ap242"];

fn verdict_files(schema: &str) -> Vec<(PathBuf, Value)> {
    expectations("verdicts", &format!("{schema}.exp"))
}

/// A rule, with the instance if the rule is one of instances.
type Violation = (String, Option<u64>);

fn violations(report: &Report) -> BTreeSet<Violation> {
    let violation = |error: &express_runtime::Finding| match error.kind {
        Kind::Where | Kind::Inverse | Kind::Evaluation => Some((error.rule.clone()?, error.instance)),
        Kind::Unique | Kind::Global => Some((error.rule.clone()?, None)),
        _ => None,
    };
    report.errors().filter_map(violation).collect()
}

fn is_ignored((rule, instance): &Violation, ignored: &[Value]) -> bool {
    ignored.iter().any(|entry| {
        let covers = |name: &str| rule == name || rule.split('.').next() == Some(name);
        entry[0].as_str().is_none_or(covers) && entry[1].as_u64().is_none_or(|name| Some(name) == *instance)
    })
}

#[test]
#[ignore = "needs the corpus"]
fn cad_verdicts_equal_the_reference() {
    let mut checked = 0;
    let mut differences = Vec::new();
    for name in SCHEMAS {
        let schema = interpreted(name);
        for (file, expected) in verdict_files(name) {
            let as_written = ValidateOptions::new().excuse_defects(false);
            let ours = violations(&read(&schema, fs::read(&file).unwrap()).0.validate_with(&as_written));
            let listed = expected["violated"].as_array().unwrap().iter();
            let theirs =
                listed.map(|entry| (entry[0].as_str().unwrap().to_owned(), entry[1].as_u64())).collect();
            let differing = ours.symmetric_difference(&theirs);
            differences.extend(
                differing
                    .filter(|violation| !is_ignored(violation, expected["ignore"].as_array().unwrap()))
                    .map(|violation| {
                        format!("{} {violation:?} ours: {}", expected["file"], ours.contains(violation))
                    }),
            );
            checked += 1;
        }
    }
    assert_eq!((checked, differences), (328, vec![]));
}

fn literal(mut schema: Schema) -> Arc<express_runtime::Schema> {
    schema.skipped_passes = express_sema::plan::pass_names();
    express_interpreter::interpret(schema).unwrap()
}

#[test]
#[ignore = "needs the corpus"]
fn planned_and_literal_reports_are_equal() {
    let cad = SCHEMAS.map(|name| (name, verdict_files(name)));
    let mut checked = 0;
    for (name, files) in cad.into_iter().chain(["ifc2x3", "ifc4"].map(|name| (name, ifc_files(name)))) {
        let schemas = [interpreted(name), literal(long_form(name))];
        for (file, _) in files {
            let [planned, literal] =
                schemas.each_ref().map(|schema| read(schema, fs::read(&file).unwrap()).0.validate());
            assert_eq!(planned, literal, "{file:?}");
            checked += 1;
        }
    }
    assert_eq!(checked, 328 + 270);
}

/// Geometry, styles, representations, maps and an assembly, which refer to each other at random.
fn random_model(seed: u64) -> String {
    let random = &mut Random::new(seed);
    let items = 4 + random.below(8);
    let has_cycles = seed.is_multiple_of(3);
    let pick = |random: &mut Random, first: usize, count: usize| {
        let name = first + random.below(count);
        random.or_unset(format!("#{name}"))
    };
    let mut records = Vec::new();
    for name in 1..=items {
        let earlier = if has_cycles && random.below(4) == 0 { items } else { (name - 1).max(1) };
        let item = |random: &mut Random| pick(random, 1, earlier);
        records.push((
            name,
            match if name == 1 { 0 } else { random.below(8) } {
                0 => format!("CARTESIAN_POINT('',({}))", ["0.,0.", "0.,0.,0."][random.below(2)]),
                1 => format!("DIRECTION('',({}))", ["1.,0.", "1.,0.,0."][random.below(2)]),
                2 => format!("GEOMETRIC_SET('',{})", random.list(3, item)),
                3 => format!("STYLED_ITEM('',(#90),{})", item(random)),
                4 => format!("MAPPED_ITEM('',{},{})", pick(random, 60, 3), item(random)),
                5 => format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{})", item(random)),
                6 => format!("SURFACE_CURVE('',{},({}),.CURVE_3D.)", item(random), item(random)),
                _ => format!("COMPOSITE_CURVE('',{},.F.)", random.list(2, item)),
            },
        ));
    }
    for at in 0..3 {
        let held = random.list(3, |random| pick(random, 1, items));
        records.extend([
            (40 + at, format!("GEOMETRIC_REPRESENTATION_CONTEXT('','',{})", 2 + random.below(2))),
            (50 + at, format!("SHAPE_REPRESENTATION('',{held},{})", pick(random, 40, 3))),
            (60 + at, format!("REPRESENTATION_MAP({},{})", pick(random, 1, items), pick(random, 50, 3))),
        ]);
    }
    for at in 0..8 {
        let ends = [pick(random, 70, 8), pick(random, 70, 8)].join(",");
        records.push((70 + at, "PRODUCT_DEFINITION('','',$,$)".to_owned()));
        records.push((80 + at, format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('{at}','','',{ends},$)")));
    }
    records.push((90, "PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)))".to_owned()));
    let data: String = records.iter().map(|(name, record)| format!("#{name}={record};")).collect();
    format!("ISO-10303-21;DATA;{data}ENDSEC;END-ISO-10303-21;")
}

#[test]
#[ignore = "needs the corpus"]
fn published_rules_are_planned_faithfully_on_random_graphs() {
    let options = ValidateOptions::new().max_depth(100).max_steps(200_000);
    for schema in [long_form("ap203"), long_form("ap214e3"), long_form("ap242"), edition("ap242e3")] {
        let schemas = [express_interpreter::interpret(schema.clone()).unwrap(), literal(schema)];
        for seed in 0..400 {
            let data = random_model(seed);
            let [planned, literal] =
                schemas.each_ref().map(|schema| read(schema, &*data).0.validate_with(&options));
            assert_eq!(planned, literal, "{}, seed {seed}: {data}", schemas[0].name());
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_rule_finishes_on_the_cad_exports_in_steps_that_follow_their_size() {
    let files = [files_in("cad", ".stp"), files_in("cad/s1-c5-214", ".stp")].concat();
    assert_eq!(files.len(), 10 + 13);
    for schema in SCHEMAS.map(long_form).into_iter().chain(["ap242e2", "ap242e3"].map(edition)) {
        let schema = express_interpreter::interpret(schema).unwrap();
        for file in &files {
            let store = read(&schema, fs::read(file).unwrap()).0;
            let report = store.validate_with(&ValidateOptions::new().parallel(false));
            let steps = report.steps() / store.len() as u64;
            assert!(
                report.rules().failed == 0 && steps < 100,
                "{file:?}, {}: {steps} steps an instance",
                schema.name()
            );
        }
    }
}
