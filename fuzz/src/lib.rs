use express_runtime::{Format, ReadOptions, Source};
use expressgen::gost_r_2_525::Model;
use expressgen::runtime::ValidateOptions;
use expressgen::structure::{BomOptions, Filter, Structure, TreeOptions, review};

/// Reads and checks data in `format`. Whatever is written without complaint must read back the same.
pub fn exercise(bytes: &[u8], format: Format) {
    let Some(source) =
        Source::from_bytes(bytes, &ReadOptions::new()).ok().filter(|source| source.format() == format)
    else {
        return;
    };
    source.schemas();
    let Ok((model, _)) = Model::from_source(&source) else { return };
    model.validate_with(&ValidateOptions::new().max_steps(100_000));
    review(&model);
    if let Ok(structure) = Structure::new([&model], &Filter::new().serial_number("1")) {
        structure.tree(&structure.roots(), &TreeOptions::new().materials(true)).to_html();
        drop(structure.bom(&structure.roots(), &BomOptions::new().purchased(true)));
    }
    for text in [Format::Part21, Format::Json].into_iter().filter_map(|format| model.to_text(format).ok()) {
        assert!(Model::from_bytes(text.as_str()).unwrap().0 == model, "{text}");
    }
}
