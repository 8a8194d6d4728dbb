fn main() -> Result<(), express_codegen::Error> {
    express_codegen::Config::new().embedded(expressgen::SCHEMAS).compile("schemas/plant.exp")
}
