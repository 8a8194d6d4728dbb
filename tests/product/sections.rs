//! Headers, and the sections of Part 21 edition 3.

use express_runtime::{Format, Kind, Parameter, WriteOptions};

use crate::part21::SCHEMA;
use crate::support::*;

const EDITION_3: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('one','two'),'4;3');
FILE_NAME('a.stp','2025-03-01T10:00:00',('Ann','Bob'),('Works'),'pre','origin','boss');
FILE_SCHEMA(('S { 1 2 3 }','U'));
SECTION_LANGUAGE('first','rus');
!MINE(1,(2.,'x'));
ENDSEC;
ANCHOR;
<top>=#1{unit:'mm'}{count:2};
<size>=2.5;
ENDSEC;
REFERENCE;
#50=<http://example.invalid/other.stp#part>;
@7=<other.stp#size>;
ENDSEC;
DATA('first',('S'));
#1=GRP((#2,#50));
ENDSEC;
DATA('second',('S'));
#2=NUM(@7);
#3=NUM(#PI);
ENDSEC;
END-ISO-10303-21;
";

#[test]
fn every_section_is_kept_and_reachable() {
    let (store, findings) = read(&SCHEMA, EDITION_3);
    assert_eq!((brief(&findings), store.validate().findings().len()), (vec![], 1));
    assert_eq!(store.validate().findings()[0].message, "#PI is not defined");
    let header = store.header();
    assert_eq!(
        header.schemas.iter().map(|name| express_runtime::Schema::name_in(name)).collect::<Vec<_>>(),
        ["s", "u"]
    );
    assert_eq!(
        (header.anchors[0].name.as_str(), &header.anchors[0].value, header.anchors[0].tags.len()),
        ("top", &Parameter::Reference(1), 2)
    );
    assert_eq!(header.references[0].resource, "http://example.invalid/other.stp#part");
    assert_eq!(header.other_entities[1].keyword, "!MINE");
    assert_eq!(store.instance(3).unwrap().section().unwrap().name(), Some("second"));

    assert_eq!(store.to_text(Format::Part21).unwrap(), EDITION_3);
    let (through_json, findings) = read(&SCHEMA, store.to_text(Format::Json).unwrap());
    assert_eq!((through_json.to_text(Format::Part21).unwrap().as_str(), findings.len()), (EDITION_3, 0));
}

#[test]
fn a_signature_is_read_on_either_side_of_the_end_and_not_written() {
    let end = "END-ISO-10303-21;";
    for ending in [
        format!("SIGNATURE;\nTUlJ+/\nR3A=\nENDSEC;\n{end}"),
        format!("{end}\nSIGNATURE\nTUlJ+/R3A=\nENDSEC;"),
    ] {
        let (store, findings) = read(&SCHEMA, part21("S", "#1=NUM(1.);").replace(end, &ending));
        assert_eq!((&store.header().signatures[..], findings.len()), (&["TUlJ+/R3A=".to_owned()][..], 0));
        let mut text = Vec::new();
        assert_has(
            &store.write_to(&mut text, &WriteOptions::new()).unwrap()[0].message,
            &["signature is left out"],
        );
        assert!(!String::from_utf8(text).unwrap().contains("SIGNATURE"));
    }
}

#[test]
fn a_sloppy_header_gives_warnings_and_is_written_whole() {
    let name = "FILE_NAME('','',(''),(''),'','','');";
    for sloppy in [
        "",
        "FILE_NAME($,'',(''),(''),'','','');",
        "FILE_NAME('','',(),(''),'','','');",
        "FILE_NAME('a');",
        "FILE_NAME('a' 'b');",
    ] {
        let (store, findings) = read(&SCHEMA, part21("S", "#1=NUM(1.);").replace(name, sloppy));
        assert!(
            !findings.is_empty() && findings.iter().all(|one| one.kind == Kind::Header && !one.is_error()),
            "{sloppy}: {findings:?}"
        );
        let (again, findings) = read(&SCHEMA, store.to_text(Format::Part21).unwrap());
        assert_eq!((again.len(), findings.len()), (1, 0));
    }
}

#[test]
fn a_header_that_names_another_schema_is_a_warning() {
    assert_eq!(brief(read(&SCHEMA, part21("OTHER", "")).1.warnings()), ["header"]);
}

#[test]
fn a_second_file_after_the_end_is_not_dropped_in_silence() {
    assert_eq!(brief(read(&SCHEMA, part21("S", "#1=NUM(1.);").repeat(2)).1.errors()), ["syntax"]);
}
