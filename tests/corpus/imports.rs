//! Real assemblies as files of GOST R 2.525, and the documents of the standard's own example.

use expressgen::gost_r_2_525::Model;
use expressgen::structure::{BomOptions, Filter, Form, Language, Structure};

use crate::*;

#[test]
#[ignore = "needs the corpus"]
fn each_export_imports_to_a_valid_file_with_the_same_bill() {
    let files =
        [files_in("cad", ".stp"), files_in("p21", ".stp"), vec![corpus("cad/s1-c5-214/s1-c5-214.stp")]]
            .concat();
    let gost = <expressgen::gost_r_2_525::Bindings as express_runtime::Bindings>::schema();
    let bill = |structure: &Structure| {
        let bom = structure.bom(&structure.roots(), &BomOptions::new()).unwrap();
        let mut lines =
            Vec::from_iter(bom.lines().iter().map(|line| format!("{} {}", line.item.name, line.quantity)));
        lines.sort();
        lines
    };
    for file in &files {
        let open = |path: &Path| Ok::<_, expressgen::structure::Error>(read(gost, fs::read(path).unwrap()).0);
        let structure = Structure::of_files(&[file], &Filter::new(), open).unwrap();
        let text = structure.import([]).unwrap().store.to_text(express_runtime::Format::Json).unwrap();
        let (model, reading) = Model::from_bytes(text).unwrap();
        assert!(reading.is_empty() && model.validate().is_valid(), "{file:?}: {:?}", model.validate());
        let imported = Structure::new([&model], &Filter::new()).unwrap();
        assert_eq!(bill(&imported), bill(&structure), "{file:?}");
    }
    assert_eq!(files.len(), 19);
}

#[test]
#[ignore = "needs the corpus"]
fn the_documents_of_annex_v_agree_with_its_tables() {
    let structure =
        Structure::new([&Model::read(corpus("step-json/annex-v.json")).unwrap().0], &Filter::new()).unwrap();
    let rows = |form, keys: &[&str]| {
        let json = structure.document(&structure.roots(), form, Language::English).unwrap().to_json();
        let row = |row: &serde_json::Value| {
            Vec::from_iter(
                keys.iter()
                    .map(|&key| row[key].to_string().replace('"', "").chars().take(15).collect::<String>()),
            )
            .join("|")
        };
        Vec::from_iter(serde_json::from_str::<Vec<_>>(&json).unwrap().iter().map(row))
    };
    // Tables В.10 to В.12.
    let specification = [
        "1|ЕКУЦ.301527.001|1|null",
        "2|АБВГ.715121.006|1|may be replaced",
        "3|null|4|in АБВГ.123456.",
        "5|null|0.4|м; in АБВГ.1234",
    ];
    assert_eq!(rows(Form::Specification, &["position", "id", "quantity", "note"]), specification);
    // В.3 and В.9.
    assert_eq!(
        rows(Form::Purchased, &["name", "supplier", "total"]),
        ["Трубка|АО «Организация|0.4", "Шайба|АО «Организация|4"]
    );
    assert_eq!(rows(Form::Cooperated, &["name", "total"]), ["Петля|1"]);
    // В.13, В.2 and В.4.
    assert_eq!(rows(Form::Materials, &["name", "total", "unit"]), ["Сталь 40|0.3|кг", "Трубка|0.4|м"]);
    assert_eq!(
        rows(Form::Alternates, &["name", "alternate"]),
        ["Трубка|Трубка ПВХ ТВ-4", "Шайба|Шайба 7143 1200"]
    );
    assert_eq!(
        rows(Form::Versions, &["id", "version", "relation"])[..2],
        ["АБВГ.123456.001|001|null", "АБВГ.123456.001|002|Предыдущая верс"]
    );
}
