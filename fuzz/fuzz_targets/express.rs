#![no_main]

use express_codegen::{Config, Loader};
use express_runtime::{ReadOptions, Source, ValidateOptions};

/// Instances of the entities of `tests/features/`, so that a changed rule of theirs runs.
const DATA: &str = "DATA;#1=FAULTS(0);#2=COVER('a',1.,(#3));#3=COATED('b',$,(#2),(2,1));#4=CRATE((#3,KG(1.)));#5=ORIGIN(*,*,1);\
    #6=TABLE(1,((1.)),(1,$,3,4),('abc'),(.U.),\"15\",.F.,7);#7=SLOT(MM(2.));#8=POINT(1,2);#9=RING(#9);#10=SHEET('c',2.,(),.POOR.);\
    #11=FACTS((5,$,7),(3,1,3),(1,1,2),(2,1),$,2.,(MM(1.),ANGLE(1.)),#8,#8,#9,#9);#12=(DISC_TRAY()ONE_TRAY()TRAY(#1,*));";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for loaded in Loader::new().text("fuzz.exp", bytes).load_each().into_iter().flatten() {
        syn::parse_file(&Config::new().generate(&loaded.schema).unwrap()).unwrap();
        let schema = express_interpreter::interpret(loaded.schema).unwrap();
        let (store, _) = Source::from_bytes(DATA, &ReadOptions::new()).unwrap().read(schema).unwrap();
        store.validate_with(&ValidateOptions::new().max_steps(20_000).max_depth(200));
    }
});
