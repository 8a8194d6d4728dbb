use std::error::Error as AnyError;
use std::fs;

use express_runtime::{AttributeKind, Baseline, Bindings as _, Error, Format, Parameter, ReadOptions, Source, Store, ValidateOptions, WriteOptions};
use express_sema::Loader;
use expressgen::structure::{CsvStyle, Filter, Form, Language, SheetOptions, Structure, TreeOptions};

type Outcome = Result<(), Box<dyn AnyError>>;

// Between them and those of 0.1, these call all that the generator can call.
mod shop {
    include!("shop.rs");
}
mod expressions {
    include!("expressions.rs");
}
mod plans {
    include!("plans.rs");
}

const VISE: &str = "tests/released/v0_1/vise.stp";

fn file(name: &str) -> String {
    format!("tests/released/v0_2/{name}")
}

fn interpreted_shop() -> std::sync::Arc<express_runtime::Schema> {
    let loaded = Loader::new().file(file("shop.exp")).root("shop").strict(true).allow("value").load(None).unwrap();
    express_interpreter::interpret(loaded.schema).unwrap()
}

fn run(line: &str) -> Vec<u8> {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_expressgen"));
    command.current_dir(file("")).args(line.split(' ')).output().unwrap().stdout
}

#[test]
fn the_code_generated_then() -> Outcome {
    use shop::*;

    let (mut model, findings) = Model::read(file("shop.stp"))?;
    assert!(findings.is_empty());
    let bolt: Ref<Fastener> = model.find(1).unwrap();
    assert!(matches!(bolt.kind(&model)?, FastenerKind::Bolt(it) if it.coat(&model)? == Some(Finish::Oiled)));
    assert_eq!((bolt.radius(&model)?.value(), bolt.kits(&model)?.len()), (3.0, 1));
    assert_eq!(model.kinds(model.find::<Fastener>(3).unwrap())?.len(), 2);
    assert_eq!((Finish::all().len(), "plain".parse::<Finish>().ok()), (2, Some(Finish::Plain)));

    let report = model.validate_with(&ValidateOptions::new().excuse_defects(true));
    assert_eq!(Vec::from_iter(report.errors().map(|error| error.remark.as_deref())), [Some("A bolt is small.")]);
    assert_eq!((report.rules().passed, report.warnings().filter(|one| one.defect.is_some()).count()), (17, 1));

    let rivet = model.insert(Rivet::new(2.0))?;
    let holder = model.insert(Crate::new(Content::from(rivet), vec![vec![1]]))?;
    assert_eq!(serde_json::from_str::<Rivet>(&serde_json::to_string(&model.get(rivet)?)?)?, Rivet::new(2.0));
    assert_eq!(model.remove_with_unused(holder)?, 2);

    let data = "DATA;#1=FACTS((5,$,7),(3,1,3),(1,1,2),(2,1),$,2.,(MM(1.),ANGLE(1.)),#2,#3,#4,#5);\
                #2=POINT(1,2);#3=POINT(1,2);#4=RING(#4);#5=RING(#5);";
    let report = expressions::Model::from_bytes(data)?.0.validate();
    let facts = expressions::Bindings::schema().rule_names().filter(|name| name.starts_with("facts.")).count();
    assert_eq!((report.is_valid(), report.rules().passed), (true, facts as u64));

    let data = "DATA;#1=NODE(1,(#2));#2=STYLE(2,(#3));#3=NODE(1,$);#4=FRAME(1);#5=SHEET('a',(#1),#4);#6=LINK(#1,#2);#7=LINK(#2,#1);";
    let report = plans::Model::from_bytes(data)?.0.validate();
    let violated = |rule: &str| Vec::from_iter(report.errors().filter(|error| error.rule.as_deref() == Some(rule)).filter_map(|error| error.instance));
    assert_eq!(["node.placed", "node.as_first_sheet", "link.acyclic"].map(violated), [vec![], vec![2], vec![6, 7]]);
    Ok(())
}

#[test]
fn the_bundled_bindings() -> Outcome {
    use expressgen::gost_r_2_525::*;

    let (mut model, _) = Model::read(VISE)?;
    let vise: Ref<Product> = model.iter().next().unwrap();
    let ProductKind::EskdProduct(eskd) = vise.kind(&model)? else { panic!() };
    assert_eq!(EskdProductSelect::from(eskd), EskdProductSelect::Product(vise));
    assert_eq!(model.iter::<MeasureWithUnit>().next().unwrap().value_component(&model)?.as_f64(), Some(2.0));
    assert_eq!(model.iter::<ProductDefinition>().next().unwrap().name(&model).optional()?, None);
    assert_eq!(vec_of::<Label>(["a"]), [Label::from("a")]);

    let mut other = model.clone();
    let copy = other.import(&model, vise)?;
    let copies = model.merge(&other)?;
    let twin = model.duplicate(copies.get(copy).unwrap())?;
    assert_eq!(twin.name(&model)?, "Тиски");
    Ok(())
}

#[test]
fn a_schema_that_is_known_at_run_time() -> Outcome {
    let schema = interpreted_shop();
    let fastener = schema.entity("fastener")?;
    assert_eq!((schema.entities().len(), fastener.subtypes().count()), (5, 2));
    assert_eq!(fastener.attributes().last().map(|it| (it.name.as_str(), it.kind)), Some(("kits", AttributeKind::Inverse)));
    assert!(schema.to_json_schema().contains("\"rivet\"") && schema.to_xsd().0.contains("urn:example:shop"));

    let mut store = Store::new(schema);
    let bolt = store.insert("bolt", [("size", 6.0.into())])?;
    store.set(bolt, "size", 12.0)?;
    assert_eq!(store.instance(bolt).unwrap().get("radius")?, Parameter::Real(6.0));
    assert!(matches!(store.instance(bolt).unwrap().get("colour"), Err(Error::UnknownName(_))));

    let mut report = store.validate_with(&ValidateOptions::new().only_rule("bolt.short").only_instance(bolt).report_unknown(true));
    store.explain(&mut report);
    assert!(report.errors().next().unwrap().explanation.as_ref().unwrap().contains("12"));
    store.remove(bolt)?;
    assert!(store.is_empty());
    Ok(())
}

#[test]
fn files_open_whole() -> Outcome {
    for schema in [interpreted_shop(), shop::Bindings::schema().clone()] {
        let read = |name| Source::open(file(name), &ReadOptions::new()).unwrap().read(schema.clone()).unwrap().0;
        for (part21, other, instances) in [("shop.stp", "shop.xml", 6), ("shop.stp", "signed.stp", 6), ("odd.stp", "odd.json", 9), ("odd.stp", "odd.xml", 9)] {
            let [part21, read] = [part21, other].map(read);
            assert!(part21 == read && read.len() == instances, "{other}");
            assert_eq!((&part21.header().description, &part21.header().author), (&read.header().description, &read.header().author));
        }
        let store = read("shop.xml");
        store.write_to(Vec::new(), &WriteOptions::new().format(Format::Xml))?;

        let mut report = store.validate();
        assert!(!report.is_valid() && Baseline::read(file("shop.baseline"))?.apply(&store, &mut report) > 0);
        assert!(report.findings().is_empty(), "{report:?}");
    }
    Ok(())
}

#[test]
fn a_plan() -> Outcome {
    use expressgen::migrate::{Migration, Plan};

    let [old, new] = ["old.exp", "new.exp"].map(|name| Loader::new().file(file(name)));
    let migration = Migration::new(&old, &new, &Plan::read(file("plan.toml"))?)?;
    let (store, _) = Source::from_bytes("DATA;#7=BOLT(6.,'x',.GRAY.);", &ReadOptions::new())?.read(migration.old_schema().clone())?;
    let carried = migration.carry(&store)?;
    assert_eq!(carried.instance(7).unwrap().to_string(), "#7=SCREW(3.,6.,.GREY.)");
    assert!(migration.new_violations(&store, &carried).is_valid());
    assert!(Plan::skeleton(&express_sema::diff(&old.load(None)?.schema, &new.load(None)?.schema)).contains("version = "));
    Ok(())
}

#[test]
fn structures_and_their_spreadsheets() -> Outcome {
    let (model, _) = expressgen::gost_r_2_525::Model::read(VISE)?;
    let vise = Structure::of_stores([&*model], &Filter::new().merge_alike(true).lot("1"))?;
    for name in ["vise.xlsx", "vise.csv"] {
        let imported = expressgen::structure::read_sheet("vise", fs::read(file(name))?, &SheetOptions::new())?;
        let read = Structure::of_stores([&imported.store], &Filter::new())?;
        assert!(vise.compare(&vise.roots(), &read, &read.roots(), Language::English).is_empty(), "{name}");
        assert_eq!(read.items().len(), vise.tree(&vise.roots(), &TreeOptions::new().materials(true)).rows().iter().map(|row| row.id).collect::<std::collections::HashSet<_>>().len());
    }
    let specification = vise.document(&vise.roots(), Form::Specification, Language::Russian)?;
    assert!(specification.to_csv(CsvStyle::Plain).contains("Сборочные единицы") && specification.to_xlsx()?.starts_with(b"PK"));
    assert!(vise.tree(&vise.roots(), &TreeOptions::new().language(Language::Russian)).to_table().to_html().contains("Тиски"));
    let united = expressgen::structure::unite(vec![vise.import([&*model])?.store])?;
    assert!(united.validate().is_valid() && expressgen::structure::review(&united).is_empty());
    Ok(())
}

#[test]
fn groups_and_solutions() -> Outcome {
    use expressgen::modules::{Element, Group, Modules, Solution, to_arm, to_mim};

    let (mut model, _) = expressgen::gost_r_2_525_with_modules::Model::read(file("offered.json"))?;
    let (group, held) = model.groups()?.remove(0);
    let (solution, offered) = model.solutions()?.remove(0);
    assert_eq!((held.id.as_str(), held.members.len(), offered.rate, offered.elements[1].quantity), ("ЗИП-1", 2, Some(0.8), 4.0));
    model.set_group(group, &Group { members: held.members, ..Group::new("ЗИП-2", "Spares") })?;
    model.add_solution(&Solution { elements: vec![Element::new(offered.elements[0].part, 1.0)], ..Solution::new("Р-2", offered.base) })?;
    model.remove_solution(solution)?;
    assert!(model.validate().is_valid());

    let mut mim = expressgen::gost_r_2_525_with_modules::Model::new();
    mim.add_group(&Group::new("ЗИП-3", "Spares"))?;
    let source = |store: &Store| Source::from_bytes(store.to_text(Format::Part21)?, &ReadOptions::new());
    let arm = to_arm(&source(&mim)?)?;
    assert_eq!((arm.store.len(), arm.findings.len(), to_mim(&source(&arm.store)?)?.store.len()), (1, 0, mim.len()));
    Ok(())
}

#[test]
fn schemas() -> Outcome {
    let loaded = Loader::new().file(file("shop.exp")).allow_missing_functions(true).load(None)?;
    assert!(expressgen::doc::site(&loaded.schema)?.iter().any(|(name, _)| name == "entity.bolt.html"));
    let config = express_codegen::Config::new().only(["fastener"]).subtypes(true).strict(true).allow("value").quiet(true);
    assert!(config.generate(&loaded.schema)?.contains("pub struct Rivet"));
    assert!(express_parser::format(b"schema s; end_schema;")?.starts_with(b"SCHEMA s;"));
    let doubtful = Loader::new().text("s.exp", "SCHEMA s; ENTITY e; WHERE r : 1; END_ENTITY; END_SCHEMA;").load(None)?;
    assert_eq!(doubtful.warnings[0].code, Some("not-logical"));
    Ok(())
}

#[test]
#[ignore = "needs openssl"]
fn signatures_still_hold() -> Outcome {
    let provider = expressgen::signature::Provider::new().program("openssl");
    let embedded = provider.verify(&fs::read(file("signed.stp"))?, None, file("signer.pem"))?;
    let detached = provider.verify(&fs::read(file("shop.xml"))?, Some(&fs::read(file("shop.xml.sig"))?), file("signer.pem"))?;
    assert!(embedded.is_trusted() && detached.is_trusted(), "{embedded:?} {detached:?}");
    assert_eq!((embedded.signatures[0].line, &embedded.signatures[0].signers[..]), (Some(16), &["CN=test".to_owned()][..]));
    Ok(())
}

#[test]
fn the_commands_flags() -> Outcome {
    for line in fs::read_to_string(file("flags.txt"))?.lines() {
        let (command, flags) = line.split_once(':').unwrap();
        let help = String::from_utf8(run(&format!("{command} --help")))?;
        let words = Vec::from_iter(help.split([' ', ',', '[', '\n']));
        assert!(flags.split_whitespace().chain(["--threads"]).all(|flag| words.contains(&flag)), "{line}");
    }
    Ok(())
}

/// Each value that the command printed then is still there; keys may have been added, and prose may differ.
#[test]
fn the_commands_json() -> Outcome {
    use serde_json::Value;

    fn covers(now: &Value, then: &Value) -> bool {
        let is_prose = |key: &str| ["message", "explanation", "detail", "note"].contains(&key);
        match (now, then) {
            (Value::Object(now), Value::Object(then)) => then.iter().all(|(key, value)| now.get(key).is_some_and(|now| is_prose(key) || covers(now, value))),
            (Value::Array(now), Value::Array(then)) => now.len() == then.len() && now.iter().zip(then).all(|(now, then)| covers(now, then)),
            _ => now == then,
        }
    }
    for line in fs::read_to_string(file("commands.txt"))?.lines() {
        let (name, command) = line.split_once(' ').unwrap();
        let now = serde_json::from_slice(&run(&format!("{command} --format json")))?;
        let then = serde_json::from_slice(&fs::read(file(&format!("output/{name}.json")))?)?;
        assert!(covers(&now, &then), "{line}");
    }
    Ok(())
}
