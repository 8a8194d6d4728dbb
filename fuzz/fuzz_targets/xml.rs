#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| expressgen_fuzz::exercise(bytes, express_runtime::Format::Xml));
