//! Parsing, resolving and comparing published schemas.

use std::collections::BTreeSet;

use express_sema::ir::RoutineKind;
use express_sema::{Loader, diff};

use crate::*;

#[test]
#[ignore = "needs the corpus"]
fn the_library_parses() {
    let files = files_in("express/library", "");
    let (schemas, warnings) = files.iter().fold(Loader::new(), Loader::file).parse().unwrap();
    assert_eq!((files.len(), schemas.len(), warnings.len()), (480, 519, 1));
}

#[test]
#[ignore = "needs the corpus"]
fn broken_files_are_refused_at_the_right_line() {
    let line = |file| Loader::new().file(file).parse().unwrap_err()[0].place.as_ref().unwrap().line;
    assert_eq!(files_in("express/broken", "").into_iter().map(line).collect::<Vec<_>>(), [21, 2355, 140]);
}

#[test]
#[ignore = "needs the corpus"]
fn ap239_flattens_to_the_entities_of_its_long_form() {
    let names = |schema: Schema| schema.entity_names().map(str::to_owned).collect::<BTreeSet<_>>();
    let flattened = names(from_library("AP239_product_life_cycle_support_arm"));
    assert_eq!((flattened.len(), flattened), (459, names(long_form("ap239-arm"))));
}

#[test]
#[ignore = "needs the corpus"]
fn every_rule_and_function_of_the_long_forms_is_translated() {
    let files = files_in("express/long-form", ".exp");
    let defect = format!("{:?}", express_sema::ir::Expr::Defect(String::new()));
    assert_eq!(files.len(), 11);
    for file in files {
        let text = express_parser::decode(&fs::read(&file).unwrap()).text;
        let is_algorithm = |one: &&express_parser::ast::Declaration| {
            matches!(one.kind, express_parser::ast::DeclarationKind::Algorithm(_))
        };
        let declared =
            express_parser::parse(&text).unwrap().schemas[0].declarations.iter().filter(is_algorithm).count();
        let schema = Loader::new().file(&file).load(None).unwrap().schema;
        let rules = schema.routines.iter().filter(|routine| routine.kind == RoutineKind::Rule).count();
        let code = express_codegen::Config::new().generate(&schema).unwrap();
        assert!(
            schema.functions.len() >= declared && code.matches("/// The rule `").count() == rules,
            "{file:?}"
        );
        assert!(
            !format!("{:?}{:?}", schema.routines, schema.functions)
                .contains(defect.trim_end_matches(['"', ')'])),
            "{file:?}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn diff_of_published_schemas() {
    for name in ["ap203", "ap242", "ifc4"] {
        assert_eq!(diff(&long_form(name), &long_form(name)), []);
    }
    let changes = diff(&long_form("ap203"), &long_form("ap203e2"));
    let change = |name: &str| {
        changes
            .iter()
            .find(|change| change.name == name)
            .map(|change| (change.detail.as_str(), change.breaks.part21))
    };
    assert_eq!(change("product.description"), Some(("is now OPTIONAL", false)));
    assert_eq!((change("colour_rgb"), change("cartesian_point")), (Some(("", false)), None));
}
