//! Seeded random tests.

use express_runtime::{Bindings, Format, ReadOptions, Source, WriteOptions};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::golden::{aggregates, constraints};
use crate::support::*;

fn table() -> impl Strategy<Value = aggregates::Table> {
    use proptest::collection::vec;
    let real = || any::<u64>().prop_map(f64::from_bits).prop_filter("finite", |real| real.is_finite());
    let decimal = (any::<i32>(), 0..15)
        .prop_map(|(digits, places)| format!("{digits}e-{places}").parse::<f64>().unwrap());
    let text =
        prop_oneof![vec(any::<char>(), 0..8).prop_map(String::from_iter), r##"['"\\#./*XS024P;()\n]{0,10}"##];
    let parts = (
        any::<i64>(),
        vec(vec(prop_oneof![real(), decimal], 0..4), 0..3),
        vec(any::<Option<i64>>(), 0..12),
        vec(text, 0..4),
    );
    (parts, vec(any::<Option<bool>>(), 0..3), vec(any::<bool>(), 0..20), any::<bool>(), real()).prop_map(
        |((columns, cells, legs, tags), flags, key, level, mass)| {
            let tags = tags.into_iter().map(Into::into).collect();
            let flags = flags.into_iter().map(Into::into).collect();
            aggregates::Table { columns, cells, legs, tags, flags, key: key.into(), level, mass }
        },
    )
}

/// Instances of `constraints.exp`, which may break any of its rules and types.
fn population() -> impl Strategy<Value = String> {
    let part = r"'(a|b|ab|7|abcde)',(\$|[0-9]\.|-1\.),\((#[1-9](,#[1-9]){0,3})?\)";
    let load = r"(#[1-9]|KG\(-?[0-2]\.\)|CODE\('[ab7]'\))";
    let record = format!(
        r"SHEET\({part},\.(POOR|FAIR|GOOD)\.\)|COVER\({part}\)|COATED\({part},\([1-3$],[1-3$]\)\)|\(COATED\(\([1-3],[1-3]\)\)COVER\(\)PART\({part}\)\)|CRATE\(\({load}(,{load}){{0,3}}\)\)"
    );
    let records = proptest::collection::vec(proptest::string::string_regex(&record).unwrap(), 1..10);
    records.prop_map(|records| {
        records.iter().zip(1..).map(|(record, name)| format!("#{name}={record};\n")).collect()
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(10303), failure_persistence: None, ..Config::with_cases(300) })]

    #[test]
    fn write_then_read_is_the_identity(table in table()) {
        let mut model = aggregates::Model::new();
        model.insert(table.clone()).unwrap();
        for options in [WriteOptions::new(), WriteOptions::new().edition_3(true), WriteOptions::new().format(Format::Json)] {
            let mut file = Vec::new();
            model.write_to(&mut file, &options).unwrap();
            let (again, findings) = aggregates::Model::from_bytes(file).unwrap();
            // `Debug` tells every two reals apart, 0.0 and -0.0 too.
            prop_assert_eq!(format!("{:?}", again.get(again.find::<aggregates::Table>(1).unwrap()).unwrap()), format!("{table:?}"));
            prop_assert!(findings.is_empty());
        }
    }

    #[test]
    fn generated_code_and_interpreter_agree(data in population()) {
        static INTERPRETED: std::sync::LazyLock<std::sync::Arc<express_runtime::Schema>> = std::sync::LazyLock::new(|| feature("constraints"));
        let (store, generated) = (read_data(&INTERPRETED, &data).0, read_data(constraints::Bindings::schema(), &data).0);
        prop_assert_eq!(store.validate(), generated.validate());
        prop_assert!(read(&INTERPRETED, store.to_text(Format::Json).unwrap()).0 == store);
    }
}

/// Every start of `sample`, and `sample` with each byte changed to some that mean something.
fn damaged(sample: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    const BYTES: &[u8] = b"\0\n\"#$'()*,./0;<=@E[\\]{}\xD0\xFF";
    let changed = move |at: usize| {
        (0..3).map(move |turn| {
            [&sample[..at], &[BYTES[(at + turn * 9) % BYTES.len()]], &sample[at + 1..]].concat()
        })
    };
    (0..sample.len()).map(|end| sample[..end].to_vec()).chain((0..sample.len()).flat_map(changed))
}

#[test]
fn damaged_data_ends_in_a_model_or_an_error() {
    let schema = constraints::Bindings::schema();
    let data = r"#1=(COATED((1,$))COVER()PART('\X2\044F\X0\',1.5E-3,(#2)));/* c */#2=SHEET('я''',$,(),.GOOD.);#3=CRATE((#1,KG(2.)));";
    let sample = part21("CONSTRAINTS", data);
    let json = read(schema, sample.clone()).0.to_text(Format::Json).unwrap();
    let mut whole = 0;
    for bytes in damaged(sample.as_bytes()).chain(damaged(json.as_bytes())) {
        let Ok(source) = Source::from_bytes(bytes, &ReadOptions::new()) else { continue };
        let (store, before) = source.read(schema.clone()).unwrap();
        store.validate();
        for text in [Format::Part21, Format::Json].into_iter().filter_map(|format| store.to_text(format).ok())
        {
            let (again, findings) = read(schema, text.clone());
            assert!(again == store && findings.error_count() <= before.error_count(), "{text}");
            whole += 1;
        }
    }
    assert!(whole > 100);
}

#[test]
fn a_damaged_schema_ends_in_bindings_or_an_error() {
    let sample = "SCHEMA s; TYPE t = SELECT (e); END_TYPE; (* c *) ENTITY e; a : SET [1:2] OF t; WHERE w : f(a[1]\\e.a) <> 'x'; END_ENTITY;\
                  FUNCTION f (x : t) : REAL; RETURN (-1.5); END_FUNCTION; END_SCHEMA;";
    let mut generated = 0;
    let mut refused = 0;
    for bytes in damaged(sample.as_bytes()) {
        match express_sema::Loader::new().text("s.exp", bytes).load(None) {
            Ok(loaded) => {
                generated += usize::from(express_codegen::Config::new().generate(&loaded.schema).is_ok())
            }
            Err(errors) => refused += usize::from(errors.to_string().contains("s.exp:")),
        }
    }
    assert!(generated > 0 && generated + refused == sample.len() * 4);
}
