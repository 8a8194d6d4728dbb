//! Lists and edits a file of any schema, with no generated code.
//!
//! `cargo run --example any_schema -- SCHEMA FILE ENTITY [ATTRIBUTE VALUE OUTPUT]`

use std::error::Error;

use express_runtime::{Parameter, ReadOptions, Source};

fn main() -> Result<(), Box<dyn Error>> {
    let [schema, file, entity, edit @ ..] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: any_schema SCHEMA FILE ENTITY [ATTRIBUTE VALUE OUTPUT]".into());
    };
    let loaded = express_sema::Loader::new().file(schema).embedded(expressgen::SCHEMAS).load(None)?;
    let schema = express_interpreter::interpret(loaded.schema)?;
    let attributes = schema.entity(entity)?.attributes();
    let (mut store, findings) = Source::open(file, &ReadOptions::new())?.read(schema)?;
    findings.iter().for_each(|finding| eprintln!("{finding}"));

    let mut names = Vec::new();
    for instance in store.instances().filter(|instance| instance.is(entity)) {
        println!("#{} {}, used by {}", instance.name(), instance.entity(), instance.referrers().len());
        for attribute in &attributes {
            let value = instance.get(&format!("{}.{}", attribute.entity, attribute.name))?;
            println!("  {} : {} = {value:#}", attribute.name, attribute.type_name);
        }
        names.push(instance.name());
    }

    // The value is written as in Part 21: 'text', 1.5, #12 or $.
    if let [attribute, value, output] = edit {
        for name in names {
            store.set(name, attribute, value.parse::<Parameter>()?)?;
        }
        store.write(output)?;
    }
    Ok(())
}
