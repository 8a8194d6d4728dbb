//! Runs all rules of IFC4 on a file with ifc-validate.

use ifc_model::Codec;
use ifc_validate::express::ExpressRules;
use ifc_validate::{ValidateOptions, validate_with_options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, schema, file] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: ifc-check SCHEMA FILE".into());
    };
    // It wants the schema to be named as its tables are.
    let text =
        String::from_utf8_lossy(&std::fs::read(schema)?).replace("SCHEMA IFC4_ADD2_TC1", "SCHEMA IFC4");
    let rules = ExpressRules::parse(&text, ifc_schema::ifc4())?;
    let model = ifc_step::StepCodec.read_path(file.as_ref())?;
    let report = validate_with_options(&model, ifc_schema::ifc4(), &ValidateOptions::new().express(&rules));
    println!("{}", report.summary());
    std::process::exit(0)
}
