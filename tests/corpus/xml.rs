//! XML of real files, and real XML.

use std::process::Command;

use express_runtime::{Format, WriteOptions};

use crate::*;

fn xml_of(store: &Store) -> Vec<u8> {
    let mut xml = Vec::new();
    store.write_to(&mut xml, &WriteOptions::new().format(Format::Xml).force(true)).unwrap();
    xml
}

fn read_file(schema: &Arc<express_runtime::Schema>, path: &str) -> (Store, Findings) {
    read(schema, fs::read(corpus(path)).unwrap())
}

#[test]
#[ignore = "needs the corpus"]
fn every_file_survives_with_equal_values() {
    let schemas = ["ifc2x3", "ifc4", "ap214e3", "ap242", "ap203e2"].map(interpreted);
    let mut files = ["p21", "cad", "cad/s1-c5-214", "ifc"].map(|folder| files_in(folder, "")).concat();
    files.retain(|path| {
        ![".jsonl", ".md", ".tsv"].iter().any(|ending| path.to_str().unwrap().ends_with(ending))
            && path.is_file()
    });
    for path in &files {
        let source = Source::open(path, &ReadOptions::new()).unwrap();
        let named = schemas.iter().find(|schema| source.schemas().iter().any(|name| schema.accepts(name)));
        let store = source.read(Arc::clone(named.unwrap_or(&schemas[2]))).unwrap().0;
        let (back, findings) = read(store.schema(), xml_of(&store));
        assert!(back == store && findings.error_count() == 0, "{}: {findings:?}", path.display());
    }
    assert!(files.len() > 300);
}

#[test]
#[ignore = "needs the corpus, and xmllint"]
fn xmllint_accepts_our_xml_under_our_xsd_and_that_of_buildingsmart() {
    let folder = tempfile::tempdir().unwrap();
    let check = |xsd: &str, store: &Store| {
        fs::write(folder.path().join("s.xsd"), xsd).unwrap();
        fs::write(folder.path().join("s.xml"), xml_of(store)).unwrap();
        let arguments = ["--nonet", "--noout", "--schema", "s.xsd", "s.xml"];
        let output = Command::new("xmllint").args(arguments).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    for (schema, file) in [("ap214e3", "p21/as1-oc-214.stp"), ("ifc4", "p21/building-ifc4.ifc")] {
        let schema = interpreted(schema);
        let (xsd, imports) = schema.to_xsd();
        imports.into_iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        check(&xsd, &read_file(&schema, file).0);
    }
    let theirs = fs::read_to_string(corpus("xml/IFC2X3.xsd")).unwrap();
    let theirs = theirs.replace(
        "http://www.iai-tech.org/ifcXML/IFC2x3/FINAL/ex.xsd",
        corpus("xml/ex.xsd").to_str().unwrap(),
    );
    check(&theirs, &read_file(&interpreted("ifc2x3"), "xml/walls-ifc2x3.ifc").0);
}

#[test]
#[ignore = "needs the corpus"]
fn ifcxml_of_both_styles_gives_the_instances_of_its_ifc() {
    let schema = interpreted("ifc2x3");
    let (walls, findings) = read_file(&schema, "xml/walls-ifc2x3.ifcxml");
    assert!(
        findings.is_empty() && walls.len() == 579 && walls == read_file(&schema, "xml/walls-ifc2x3.ifc").0
    );

    // Its exporter left out the six instances that nothing uses, and the kind of each footing.
    let (footing, findings) = read_file(&interpreted("ifc4"), "xml/footing-ifc4.ifcxml");
    assert_eq!((findings.error_count(), footing.len()), (0, 90 - 6));
    let report = footing.validate();
    assert_eq!(
        Vec::from_iter(report.errors().map(|error| error.path.as_deref())),
        [Some("predefinedtype"); 4]
    );
}
