//! Generated rules, with their plain Rust types, give the interpreter's report for any schema and any data.

use std::process::Command;

use express_codegen::{Config, Loader};
use express_runtime::ValidateOptions;

use crate::random_rules;
use crate::support::*;

/// Prints a line for each finding of the file, one with the counts, and one for each value of an attribute.
const CHECK: &str = r#"
    fn check<B: express_runtime::Bindings>(file: &str) {
        let (model, _) = express_runtime::Model::<B>::read(file).unwrap();
        println!("{}", model.validate_with(&express_runtime::ValidateOptions::new().report_unknown(true)));
        for instance in model.instances() {
            instance.attributes().iter().for_each(|one| println!("{:?}", instance.get(&one.name).ok()));
        }
    }"#;

/// Compiles the schemas into one program, and compares its report on each of their files with the interpreter's.
fn assert_agree(schemas: impl Iterator<Item = (String, Vec<String>)>) -> String {
    let folder = Folder::with(&[]);
    let mut program = CHECK.to_owned();
    let mut calls = String::new();
    let mut expected = Vec::new();
    for (number, (text, all_data)) in schemas.enumerate() {
        let schema = Loader::new().text("s.exp", &text).load(None).unwrap().schema;
        program += &format!("pub mod s{number} {{\n{}}}\n", Config::new().generate(&schema).unwrap());
        let interpreted = express_interpreter::interpret(schema).unwrap();
        for (at, data) in all_data.iter().enumerate() {
            let name = format!("{number}-{at}.stp");
            let file = part21(interpreted.name(), data);
            folder.write(&name, &file);
            calls += &format!("check::<s{number}::Bindings>({:?});\n", folder.path(&name));
            let store = read(&interpreted, file).0;
            let mut report = store.validate_with(&ValidateOptions::new().report_unknown(true)).to_string();
            for instance in store.instances() {
                instance
                    .attributes()
                    .iter()
                    .for_each(|one| report += &format!("\n{:?}", instance.get(&one.name).ok()));
            }
            expected.push((report, format!("{text}\n{data}")));
        }
    }
    folder.write("program.rs", format!("{program} fn main() {{ {calls} }}"));
    let compiled = rustc_in(&folder, "express_runtime", &["--edition=2024", "--deny=warnings"]);
    assert_eq!(compiled.status, 0, "{:.6000}", compiled.err);
    let run = finished(Command::new(folder.path("program")).output().unwrap());
    assert_eq!(run.status, 0, "{}", run.err);
    let mut lines = run.out.lines();
    for (report, input) in &expected {
        report.lines().for_each(|line| assert_eq!(lines.next(), Some(line), "{input}"));
    }
    run.out
}

#[test]
fn random_rules_on_sound_and_on_damaged_data() {
    let seeds = std::env::var("EXPRESSGEN_SEEDS").map_or(30, |count| count.parse().unwrap());
    let case = |seed: u64| {
        let data = (0..8).map(|at| random_rules::data(8 * seed + at, at % 2 == 1));
        (random_rules::schema(seed, 12), data.collect())
    };
    let reports = assert_agree((0..seeds).map(case));
    for outcome in ["is violated", "is UNKNOWN", "could not be evaluated", "expected"] {
        assert!(reports.matches(outcome).count() > 500, "`{outcome}` is hardly tried");
    }
}

/// What the random schemas lack.
#[test]
fn constants_namesakes_derived_values_and_selects() {
    let schema = std::fs::read_to_string("tests/cases/generator/open-values.exp").unwrap();
    let data = [
        "#1=PIN('a',2,.LOW.,(1,2.5));#2=HOLDER(#1,#1,SIZE(2),(#1,#3));#3=PLATE(7,.T.);",
        "#1=HOLDER(#SPARE,#SPARE,@WIDE,(#SPARE,#SPARE));#2=PIN(@JOINED,@TWO,@TOP,@WHOLES);",
        "#1=PLATE(7,.U.);#2=HOLDER(#1,#1,NAME('x'),(#2,'a',$));#3=PIN(3,'a',.ODD.,(SIZE(1.),#1));#4=HOLDER(2,'a',2.,#3);",
        "#1=PIN(NAME('a'),SIZE(-1.),.LOW.,(SIZE(1.)));",
        "#1=THIN_PIN('b',3,.HIGH.,());#2=NARROW_HOLDER(#1,#1,SIZE(1.),(#1));#3=NARROW_HOLDER(#1,#1,NAME('a'),());",
    ];
    let reports = assert_agree([(schema, data.map(str::to_owned).into())].into_iter());
    assert_has(
        &reports,
        &["holder.apart is violated", "holder.named is UNKNOWN", "positive.wr1 is violated"],
    );
}
