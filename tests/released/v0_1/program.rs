use express_runtime::{Bindings as _, Error, Format, Kind, Parameter, ReadOptions, Severity, Source, ValidateOptions, WriteOptions};
use expressgen::structure::{BomOptions, CsvStyle, Filter, Relation, Structure, TreeOptions};

mod gost {
    include!("gost_r_2_525.rs");
}
mod expressions {
    include!("expressions.rs");
}
mod selects {
    include!("selects.rs");
}

fn file(name: &str) -> String {
    format!("tests/released/v0_1/{name}")
}

/// One program, for the bindings as they were generated then and as they are bundled now.
macro_rules! program {
    ($name:ident, $bindings:path) => {
        #[test]
        fn $name() -> express_runtime::Result<()> {
            use $bindings::{*};

            let (mut model, findings) = Model::read(file("vise.stp"))?;
            assert!(findings.is_empty() && model.validate().is_valid());
            let vise: Ref<Product> = model.iter().next().unwrap();
            let eskd = model.downcast::<EskdProduct>(vise).unwrap();
            assert_eq!((vise.name(&model)?, model.get(eskd)?.product_type), ("Тиски", EskdProductType::Assembly));
            assert_eq!(model.find::<Product>(7), Some(vise));

            let version = model.insert(ProductDefinitionFormation { id: "002".into(), description: None, of_product: eskd.upcast() })?;
            model.update(version, |version| version.description = Some(Text("new".into())))?;
            assert_eq!(model.referrers_by(ProductDefinitionFormation::OF_PRODUCT, vise)?.len(), 2);
            let report = model.validate_with(&ValidateOptions::new().parallel(false).max_steps(1_000_000));
            let error = report.errors().next().unwrap();
            assert_eq!((error.severity, error.kind, report.rules().violated), (Severity::Error, Kind::Global, 1));
            assert_eq!(error.instance, Some(model.inspect(version)?.name()));

            assert!(matches!(model.remove(vise), Err(Error::Referenced { .. })));
            model.remove(version)?;
            assert!(matches!(model.get(version), Err(Error::Removed)));

            let metre = model.insert_complex(Complex::new(SiUnit::new(SiUnitName::Metre)).and(LengthUnit::new(Ref::derived())))?;
            let length = model.insert(MeasureWithUnit::new(LengthMeasure(0.4), Unit::NamedUnit(metre.upcast())))?;
            assert_eq!(length.value_component(&model)?, MeasureValue::LengthMeasure(0.4.into()));
            assert_eq!(metre.dimensions(&model)?.length_exponent(&model)?, 1.0);

            let mut json = Vec::new();
            model.write_to(&mut json, &WriteOptions::new().format(Format::Json))?;
            assert!(Model::from_bytes(json)?.0.into_store() == model.into_store());
            Ok(())
        }
    };
}

program!(on_the_code_generated_then, gost);
program!(on_the_bundled_bindings, expressgen::gost_r_2_525);

#[test]
fn every_operation_that_generated_rules_call() {
    let data = "DATA;#1=FACTS((5,$,7),(3,1,3),(1,1,2),(2,1),$,2.,(MM(1.),ANGLE(1.)),#2,#3,#4,#5);\
                #2=POINT(1,2);#3=POINT(1,2);#4=RING(#4);#5=RING(#5);";
    let report = expressions::Model::from_bytes(data).unwrap().0.validate();
    let facts = expressions::Bindings::schema().rule_names().filter(|name| name.starts_with("facts.")).count();
    assert_eq!((report.is_valid(), report.rules().passed), (true, facts as u64));

    let mut model = selects::Model::new();
    let slot = model.insert(selects::Slot::new(selects::Hand::Ccw)).unwrap();
    assert_eq!(slot.content(&model).unwrap(), selects::Outer::Hand(selects::Hand::Ccw));
}

#[test]
fn files_open_whole() {
    use expressgen::gost_r_2_525::Model;

    for (name, instances) in [("vise", 91), ("sections", 3)] {
        let [part21, json] = ["stp", "json"].map(|format| Model::read(file(&format!("{name}.{format}"))).unwrap());
        assert!(part21.1.is_empty() && json.1.is_empty() && part21.0 == json.0, "{name}");
        assert_eq!(part21.0.instances().count(), instances);
        assert_eq!((&part21.0.header().name, &part21.0.header().author), (&json.0.header().name, &json.0.header().author));
    }
    let (model, _) = Model::read(file("sections.json")).unwrap();
    let header = model.header();
    assert_eq!((header.anchors.len(), header.references.len(), header.data_sections.len()), (1, 1, 2));
    assert_eq!(model.instance(3).unwrap().to_string(), "#3=MEASURE_WITH_UNIT(DESCRIPTIVE_MEASURE('по ''𝄞'),#50)");
}

#[test]
fn the_modules() -> express_runtime::Result<()> {
    use expressgen::gost_r_2_525_with_modules::*;

    let (mut model, _) = Model::read(file("vise.json"))?;
    let vise = model.iter::<Product>().next().unwrap();
    let group = model.insert(ProductGroup::new("Tools"))?;
    model.insert(ProductGroupMembership::new("member", group.upcast(), vise))?;
    assert!(model.validate().is_valid());
    Ok(())
}

#[test]
fn structures() {
    let (model, _) = expressgen::gost_r_2_525::Model::read(file("vise.json")).unwrap();
    let structure = Structure::new([&model], &Filter::new().serial_number("200").date("2025-03-01".parse().unwrap())).unwrap();
    let tree = structure.tree(&structure.roots(), &TreeOptions::new().materials(true));
    assert_eq!((tree.rows()[1].relation, tree.rows()[1].item.name.as_str()), (Relation::Component, "Губка"));
    let bom = structure.bom(&structure.roots(), &BomOptions::new().purchased(true)).unwrap();
    assert_eq!(bom.lines()[0].quantity.value, Some(6.0));
    assert!(bom.to_csv(CsvStyle::RussianExcel).contains("0,02"));
}

#[test]
fn schemas() -> Result<(), Box<dyn std::error::Error>> {
    let text = "SCHEMA shop; ENTITY bolt; size : REAL; WHERE positive : size > 0; END_ENTITY; END_SCHEMA;";
    assert_eq!(express_parser::parse(text)?.schemas[0].declarations[0].name.text, "bolt");
    let load = |text: &str| express_sema::Loader::new().text("shop.exp", text).load(None);
    let (old, new) = (load(text)?.schema, load(&text.replace("REAL", "OPTIONAL REAL"))?.schema);
    assert!(express_sema::diff(&old, &new)[0].breaks.rust);
    let config = express_codegen::Config::new().embedded(expressgen::SCHEMAS).only(["bolt"]).rules(false).serde(true);
    assert!(config.generate(&old)?.contains("pub struct Bolt"));

    let source = Source::from_bytes("DATA;#1=BOLT(-6.);", &ReadOptions::new())?;
    let (store, _) = source.read(express_interpreter::interpret(old)?)?;
    assert_eq!(store.instance(1).unwrap().attribute("size"), Some(Parameter::Real(-6.0)));
    assert_eq!(store.validate().errors().next().unwrap().rule.as_deref(), Some("bolt.positive"));
    Ok(())
}

/// Each value that the command printed then is still there; keys may have been added.
#[test]
fn the_commands_json() {
    use serde_json::Value;

    fn covers(now: &Value, then: &Value) -> bool {
        match (now, then) {
            (Value::Object(now), Value::Object(then)) => then.iter().all(|(key, value)| now.get(key).is_some_and(|now| key == "message" || covers(now, value))),
            (Value::Array(now), Value::Array(then)) => now.len() == then.len() && now.iter().zip(then).all(|(now, then)| covers(now, then)),
            _ => now == then,
        }
    }
    for (name, line) in [
        ("validate", "validate faulty.stp"),
        ("tree", "tree vise.stp --materials --documents --organizations"),
        ("bom", "bom vise.json --direct"),
        ("diff", "diff old.exp new.exp"),
    ] {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_expressgen"));
        let now = command.current_dir(file("")).args(line.split(' ')).args(["--format", "json"]).output().unwrap().stdout;
        let then = std::fs::read(file(&format!("output/{name}.json"))).unwrap();
        assert!(covers(&serde_json::from_slice(&now).unwrap(), &serde_json::from_slice(&then).unwrap()), "{line}");
    }
}
