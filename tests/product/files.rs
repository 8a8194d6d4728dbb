//! Exchange files as exporters write them: each is read rightly, or refused with its cause.

use express_runtime::{Format, Parameter, WriteOptions, limits::NESTING};

use crate::support::*;

#[test]
fn a_number_that_is_narrowed_to_an_integer_is_still_written_as_a_real() {
    let cases = Folder::of_cases("files");
    cases.expect("validate redeclared-number.stp --schema redeclared-number.exp --strict", 0, &[]);
    for file in ["redeclared-number.stp", "redeclared-number.json"] {
        cases.expect(
            &format!("convert {file} --schema redeclared-number.exp --to p21 -o -"),
            0,
            &["TALLY(3.)"],
        );
    }
    let schema = schema(
        r"ENTITY a; v : LIST OF NUMBER; END_ENTITY; ENTITY b SUBTYPE OF (a); SELF\a.v : LIST OF INTEGER; END_ENTITY;
          ENTITY c SUBTYPE OF (a); n : INTEGER; END_ENTITY;",
    );
    assert_eq!(shown(&read_data(&schema, "#1=(A((1.,2))B()C(3));").0, 1), "#1=(A((1.,2.))B()C(3))");
    assert_eq!(errors(&schema, "#1=B((1.));#2=B((1.5));"), ["#2 structure"]);
}

#[test]
fn a_stray_byte_changes_no_verdict() {
    let cases = Folder::of_cases("files/stray-byte");
    cases.expect(
        "validate data.stp --schema damaged.exp",
        1,
        &["note.w1 is violated", "damaged.exp is UTF-8 but"],
    );
    let data = std::fs::read(cases.path("data.stp")).unwrap();
    for comment in [&b"/* \xa9 */"[..], b"/* \xd0\x92\xd0\xb8\xd0 */"] {
        cases.write("stray.stp", [&data[..], comment].concat());
        cases.expect(
            "validate stray.stp --schema clean.exp",
            1,
            &["note.w1 is violated", "1 error, 1 warning"],
        );
    }
    cases.write("clean.toml", ["[json]\nschema_name = \"Винт\" # ".as_bytes(), b"\xa9"].concat());
    cases.expect(
        "convert data.stp --schema clean.exp -o -",
        0,
        &["\"schema\": \"Винт\"", "clean.toml is UTF-8 but"],
    );
}

#[test]
fn short_strings_are_guessed_and_a_doubt_is_shown() {
    let cases = Folder::of_cases("files");
    cases.expect("bom designations-1251.stp", 0, &["АБВГ.711100.001"]);
    cases.expect("convert groesse-1252.stp -I . -o -", 0, &["\"Größe\""]);
    cases.expect("bom short-gbk.stp", 0, &["'螺栓' in GBK", "--encoding"]);
    assert_eq!(cases.expect("bom short-gbk.stp --encoding gbk", 0, &["螺栓"]).err, "");
}

#[test]
fn a_value_is_carried_or_nothing_is_written() {
    let cases = Folder::of_cases("files");
    for (file, status, said) in [
        ("apostrophe-in-header.stp", 0, &["('O''Brien'),('ACME')", "warning"][..]),
        ("anchor-value.stp", 1, &["--force"]),
        ("instances-misspelt.json", 1, &["look like instances"]),
        ("whole-number-with-point.json", 0, &["NUM(1);", "warning"]),
        ("windows-paths.stp", 0, &[r"'D:\\Projects\\S\\a.stp'", r"'D:\\work\\x2\\face.stp'"]),
        ("anchor-constant.stp", 0, &["'4;3'"]),
        ("scope.stp", 0, &["#2=PT(1.);\n#1=LINK(#2);", "&SCOPE"]),
        ("print-directives.stp", 0, &["#1=PT(1.);\n#2=BITS(\"0FFFF\");"]),
    ] {
        cases.expect(&format!("convert {file} -I . --to p21 -o -"), status, said);
    }
    for damaged in ["'','',?);", "'','','','extra');"] {
        cases.write("bad.stp", cases.read("one.stp").unwrap().replace("'','','');", damaged));
        cases.expect("convert bad.stp -I . -o out.stp", 1, &["left out"]);
    }
}

#[test]
fn a_measure_without_its_type_goes_to_json_and_back() {
    let cases = Folder::of_cases("files");
    cases.expect("convert untyped-measure.stp --schema GOST_R_2_525 -o m.json", 0, &["written with no type"]);
    cases.expect(
        "convert m.json --schema GOST_R_2_525 -o -",
        0,
        &["LENGTH_MEASURE_WITH_UNIT(25.4,#1)", "warning"],
    );
}

#[test]
fn what_is_valid_passes_strictly() {
    let cases = Folder::of_cases("files");
    for file in
        ["scope.stp", "print-directives.stp", "padded.stp.gz", "upper-case-keys.json", "anchor-constant.stp"]
    {
        cases.expect(&format!("validate {file} -I . --strict"), 0, &[]);
    }
}

#[test]
fn what_is_not_valid_has_a_finding() {
    let cases = Folder::of_cases("files");
    for (line, said) in [
        ("instances-misspelt.json -I .", &["\"instance\" holds"][..]),
        (
            "undefined-names.stp -I .",
            &["@77 is not", "@NOSUCH is not", "#NOSUCH is not", "constant @TWO", "#5 pt: pt.w1"],
        ),
        (
            "header.stp -I .",
            &["'9;9'", "takes 3 parameters", "NOSUCH is no", "outside the HEADER", "section 2 lacks"],
        ),
        ("no-header-keyword.stp --schema note.exp", &["HEADER is missing"]),
        ("instance-zero.stp --schema note.exp", &["above zero"]),
        ("cut-in-header.stp -I .", &["the file is cut off"]),
    ] {
        cases.expect(&format!("validate {line} --strict"), 1, said);
    }
    let sections = "ANCHOR;<a>=#7;<a>=#1;ENDSEC;REFERENCE;#1=<x.stp>;ENDSEC;DATA;";
    cases.write("names.stp", cases.read("one.stp").unwrap().replace("DATA;", sections));
    cases.expect(
        "validate names.stp -I . --strict",
        1,
        &["#7 is not defined", "<a> is defined twice", "#1 of the REFERENCE"],
    );
}

#[test]
fn a_section_gets_no_verdict_by_another_sections_schema() {
    let cases = Folder::of_cases("files");
    assert_eq!(cases.expect("validate two-schemas-valid.stp -I .", 2, &["not supported"]).out, "");
    cases.expect("validate bad-sections.stp -I .", 2, &["called 'one'", "NOPE of a DATA section"]);
    cases.expect("convert two-schemas-valid.stp -I . --to p21 -o -", 0, &["#2=NOTE('b',7);"]);
    let store = read(&load(&cases.read("t.exp").unwrap()), cases.read("two-schemas-valid.stp").unwrap()).0;
    assert_eq!(brief(store.validate().findings()), ["evaluation"]);
}

#[test]
fn what_is_written_at_the_limit_of_nesting_is_read() {
    let schema = schema("TYPE t = LIST OF INTEGER; END_TYPE; ENTITY e; v : LIST OF LIST OF t; END_ENTITY;");
    let nested = |depth, core: &str, [open, close]: [&str; 2]| {
        format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
    };
    let json = |value| {
        format!(
            r##"{{"schema": "S", "instances": [{{"id": "#1", "type": "e", "attributes": {{"v": {value}}}}}]}}"##
        )
    };
    let part21 = |value| part21("S", &format!("#1=E({value});"));
    let mut written = 0;
    for file in (NESTING - 1..=NESTING + 1).flat_map(|depth| {
        [
            json(nested(depth, "1", ["[", "]"])),
            part21(nested(depth, "1", ["(", ")"])),
            part21(nested(depth, "*", ["(", ")"])),
        ]
    }) {
        let store = read(&schema, file).0;
        for text in [Format::Part21, Format::Json].into_iter().filter_map(|format| store.to_text(format).ok())
        {
            let (again, findings) = read(&schema, text);
            assert_eq!((again == store, findings.error_count()), (true, 0));
            written += 1;
        }
    }
    // A `*` takes one more level in JSON, which is refused at the limit.
    assert_eq!(written, 2 * 3 * 2 - 1);
}

#[test]
fn a_header_that_would_not_read_back_is_not_written() {
    let mut store = read(&schema(""), part21("S", "").replace("DATA;", "ANCHOR;<a>=1;ENDSEC;DATA;")).0;
    store.header_mut().anchors[0].value =
        (0..200).fold(Parameter::Unset, |inner, _| Parameter::List(vec![inner]));
    assert!(store.to_text(Format::Json).is_err() && store.to_text(Format::Part21).is_err());
}

#[test]
fn a_file_that_compresses_like_a_bomb_is_still_read() {
    let schema = schema("ENTITY e; t : STRING; END_ENTITY;");
    let store = read_data(&schema, &format!("#1=E('{}');", "a".repeat(80 << 20))).0;
    let folder = Folder::with(&[]);
    store.write_with(folder.path("a.stp.gz"), &WriteOptions::new()).unwrap();
    assert!(read(&schema, std::fs::read(folder.path("a.stp.gz")).unwrap()).0 == store);
}
