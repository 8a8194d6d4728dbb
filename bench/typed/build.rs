fn main() -> Result<(), Box<dyn std::error::Error>> {
    Ok(express_codegen::Config::new().compile("points.exp")?)
}
