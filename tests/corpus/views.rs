//! Published schemas as `fmt`, `doc` and JSON Schema show them.

use crate::*;

/// Each with what it belongs to.
fn remarks(schema: &Schema) -> Vec<&str> {
    let entities = schema
        .entities
        .iter()
        .flat_map(|entity| entity.attributes.iter().map(|own| &own.remarks).chain([&entity.naming.remarks]));
    let others = schema
        .types
        .iter()
        .map(|ty| &ty.naming.remarks)
        .chain(schema.routines.iter().map(|routine| &routine.remarks));
    entities
        .chain(others)
        .chain(schema.functions.iter().map(|function| &function.remarks))
        .map(String::as_str)
        .collect()
}

/// The formatter fails unless it reaches a fixed point with the same tree and remarks.
#[test]
#[ignore = "needs the corpus"]
fn every_schema_formats_with_no_change_of_meaning_remarks_or_excused_rules() {
    let folder = tempfile::tempdir().unwrap();
    let format_all = |name: &str| {
        fs::create_dir(folder.path().join(name)).unwrap();
        let format = |path: PathBuf| {
            let formatted = express_parser::format(&fs::read(&path).unwrap())
                .unwrap_or_else(|error| panic!("{path:?}: {error}"));
            let copy = folder.path().join(name).join(path.file_name().unwrap());
            fs::write(&copy, formatted).unwrap();
            [path, copy].map(|path| Loader::new().file(path))
        };
        Vec::from_iter(files_in(&format!("express/{name}"), ".exp").into_iter().map(format))
    };
    assert!(format_all("library").len() > 400);
    let libraries = [corpus("express/library"), folder.path().join("library")]
        .map(|folder| Loader::new().include_dir(folder));
    let roots = ["ap239_product_life_cycle_support_arm", "product_group_mim", "alternative_solution_mim"];
    let pairs = format_all("long-form").into_iter().chain(format_all("editions"));
    for pair in pairs.chain(roots.map(|root| libraries.clone().map(|loader| loader.root(root)))) {
        let [old, new] = pair.map(|loader| loader.allow_missing_functions(true).load(None).unwrap().schema);
        assert!(express_sema::diff(&old, &new).is_empty(), "{}", old.name());
        assert_eq!(remarks(&old), remarks(&new));
        assert_eq!(
            old.tables().matches("profile defect").count(),
            new.tables().matches("profile defect").count()
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn no_link_of_a_large_site_is_dead() {
    for schema in
        [long_form("ap242"), long_form("ifc4"), from_library("ap239_product_life_cycle_support_arm")]
    {
        let (dead, count) = links::dead_links(&expressgen::doc::site(&schema).unwrap());
        assert!(dead.is_empty() && count > 10_000, "{dead:?}");
    }
}

#[test]
#[ignore = "needs the corpus, and jsonschema"]
fn an_independent_validator_accepts_our_json_of_ifc4() {
    let schema = interpreted("ifc4");
    let folder = tempfile::tempdir().unwrap();
    let json = read(&schema, fs::read(corpus("p21/building-ifc4.ifc")).unwrap())
        .0
        .to_text(express_runtime::Format::Json)
        .unwrap();
    fs::write(folder.path().join("schema.json"), schema.to_json_schema()).unwrap();
    fs::write(folder.path().join("data.json"), json).unwrap();
    let mut validator = std::process::Command::new("jsonschema");
    let output =
        validator.args(["--instance", "data.json", "schema.json"]).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
