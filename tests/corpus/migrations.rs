//! Real exports, carried to the third edition of AP242.

use express_runtime::Format;
use expressgen::migrate::{Migration, Plan};

use crate::*;

const PLAN: &str = r#"version = 1
drop = ["application_protocol_definition.application_interpreted_model_schema_name"]
[default]
"application_protocol_definition.application_interpreted_model_schema_name" = "'ap242_managed_model_based_3d_engineering_mim_lf'"
"#;

#[test]
#[ignore = "needs the corpus"]
fn exports_reach_ap242_edition_3_with_no_new_error() {
    let loader = |path: &str| Loader::new().file(corpus(&format!("express/{path}.exp")));
    let of_ap242 = [
        "cad/freecad-ap242-bolt",
        "cad/fusion-connector",
        "cad/onshape-header",
        "cad/onshape-module",
        "cad/nist-ctc-02-ap242",
        "p21/onshape-ap242",
    ];
    for (schema, files) in [
        ("long-form/ap242", &of_ap242[..4]),
        ("editions/ap242e3", &of_ap242[4..]),
        ("long-form/ap203e2", &["cad/freecad-ap203-colours"]),
    ] {
        let migration =
            Migration::new(&loader(schema), &loader("editions/ap242e3"), &Plan::parse("plan", PLAN).unwrap())
                .unwrap();
        for file in files {
            let old = read(migration.old_schema(), fs::read(corpus(&format!("{file}.stp"))).unwrap()).0;
            let new = migration.carry(&old).unwrap();
            assert!(migration.new_violations(&old, &new).is_valid(), "{file}");

            // The same, with every rule run, on what is read back.
            let again = read(new.schema(), new.to_text(Format::Part21).unwrap()).0;
            let errors = |store: &Store| {
                Vec::from_iter(store.validate().errors().map(|error| (error.instance, error.rule.clone())))
            };
            let known = errors(&old);
            assert!(
                again == new
                    && again.len() == old.len()
                    && errors(&again).iter().all(|error| known.contains(error)),
                "{file}"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_published_schema_does_not_differ_from_itself_under_another_name() {
    let text =
        String::from_utf8_lossy(&fs::read(corpus("express/long-form/ap214e3.exp")).unwrap()).into_owned();
    let renamed = text.replace("AUTOMOTIVE_DESIGN", "CARS").replace("automotive_design", "cars");
    let changes = express_sema::diff(
        &long_form("ap214e3"),
        &Loader::new().text("cars.exp", renamed).load(None).unwrap().schema,
    );
    // That rule wants the schema's name in the data.
    let names = Vec::from_iter(changes.iter().map(|change| &change.name));
    assert_eq!(names, ["automotive_design", "application_protocol_definition_required.wr1"]);
}
