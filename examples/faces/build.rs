fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rerun-if-env-changed=AP214_SCHEMA");
    let schema = std::env::var_os("AP214_SCHEMA").ok_or("set AP214_SCHEMA to the path of the long form")?;
    let wanted = [
        "advanced_face",
        "representation_relationship_with_transformation",
        "shape_definition_representation",
        "shape_representation_relationship",
    ];
    Ok(express_codegen::Config::new().only(wanted).subtypes(true).rules(false).quiet(true).compile(schema)?)
}
