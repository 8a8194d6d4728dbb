fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rerun-if-env-changed=IFC4_SCHEMA");
    let schema = std::env::var_os("IFC4_SCHEMA").ok_or("set IFC4_SCHEMA to the path of IFC4's schema")?;
    Ok(express_codegen::Config::new().quiet(true).compile(schema)?)
}
