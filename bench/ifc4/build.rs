fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo:rerun-if-env-changed=EXPRESSGEN_CORPUS");
    let corpus = std::path::PathBuf::from(
        std::env::var_os("EXPRESSGEN_CORPUS").ok_or("EXPRESSGEN_CORPUS is not set")?,
    );
    Ok(express_codegen::Config::new().compile(corpus.join("express/long-form/ifc4.exp"))?)
}
