//! Finding and reading schemas, and what is said of their faults.

use express_codegen::Config;
use express_sema::{Diagnostics, Loaded, Loader};

use crate::support::*;

fn load(declarations: &str) -> Result<Loaded, Diagnostics> {
    Loader::new().text("s.exp", format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;")).load(None)
}

fn code(loaded: Result<Loaded, Diagnostics>) -> String {
    Config::new().generate(&loaded.unwrap().schema).unwrap()
}

#[test]
fn a_syntax_error_shows_its_line_and_what_was_expected() {
    for (text, said) in [
        ("ENTITY e; a : REAL END_ENTITY;", "found `END_ENTITY`"),
        ("ENTITY e; a REAL; END_ENTITY;", "expected `,` or `:`, found `REAL`"),
        ("ENTITY e; WHERE w : 1 + ; END_ENTITY;", "expected an expression, found `;`"),
        ("ENTITY e; (* open", "remark is never closed"),
        ("ENTITY e; WHERE w : 'open; END_ENTITY;", "string is never closed"),
        ("ENTITY \u{435}; END_ENTITY;", "U+0435"),
        ("ENTITY e; WHERE w : {1 > 2 > 3}; END_ENTITY;", "an interval has the form"),
        ("CONSTANT c : INTEGER := 99999999999999999999; END_CONSTANT;", "does not fit"),
    ] {
        assert_has(&load(text).unwrap_err().to_string(), &["s.exp:2:", text, said]);
    }
}

#[test]
fn several_errors_come_in_one_run_with_suggestions() {
    let errors = load("TYPE label = STRING; END_TYPE;\nENTITY e SUBTYPE OF (nothing); name : lable; n : intger;\nWHERE w : sizof(nmae) > 0; END_ENTITY;").unwrap_err();
    assert_eq!(errors.len(), 5);
    assert_has(
        &errors.to_string(),
        &["entity `nothing`", "mean `label`", "mean `integer`", "mean `sizeof`", "mean `name`", "^^^^^"],
    );
}

#[test]
fn faulty_declarations_are_refused() {
    for (text, said) in [
        ("ENTITY a SUBTYPE OF (b); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;", "a -> b -> a"),
        ("TYPE a = b; END_TYPE; TYPE b = a; END_TYPE;", "defined as itself"),
        ("TYPE a = STRING(-1); END_TYPE;", "cannot be negative"),
        ("TYPE a = SET [-1:1] OF REAL; END_TYPE;", "cannot be negative"),
        ("ENTITY a; x : a; INVERSE i : LIST OF a FOR x; END_ENTITY;", "a SET or BAG"),
        ("TYPE a = EXTENSIBLE SELECT BASED_ON a; END_TYPE;", "BASED_ON itself"),
        (
            "TYPE a = ENUMERATION OF (x); END_TYPE; TYPE b = ENUMERATION BASED_ON a WITH (y); END_TYPE;",
            "not an EXTENSIBLE",
        ),
        ("ENTITY a; END_ENTITY; TYPE a = REAL; END_TYPE;", "already declared"),
        ("ENTITY a; x, x : REAL; END_ENTITY;", "declared twice"),
        ("ENTITY a; END_ENTITY; ENTITY b; SELF\\a.x : REAL; END_ENTITY;", "not a supertype"),
        ("ENTITY a; INVERSE i : a FOR x; END_ENTITY;", "no attribute `x`"),
        ("ENTITY a; x : LIST [3:2] OF REAL; END_ENTITY;", "below the lower"),
        ("ENTITY a SUPERTYPE OF (ONEOF (b, c)); END_ENTITY;", "entity `b`"),
        ("TYPE t = REAL; END_TYPE; ENTITY a SUBTYPE OF (t); END_ENTITY;", "not an entity"),
    ] {
        assert_has(&load(text).unwrap_err().to_string(), &[said]);
    }
}

#[test]
fn small_defects_of_rules_are_warnings() {
    let text = "ENTITY a; WHERE w1 : SELF.size > 0; w2 : 'S.BB' IN TYPEOF(SELF); w3 : SIZEOF(USEDIN(SELF, 'S.B.SIZF')) = 0; w4 : ABS(1, 2) > 0; END_ENTITY;
                ENTITY b SUBTYPE OF (a); size : REAL; END_ENTITY;";
    let warnings: String = load(text).unwrap().warnings.iter().map(ToString::to_string).collect();
    assert_has(&warnings, &["though `b` has", "'S.BB' names no entity", "mean `size`", "takes 1 argument"]);
    assert_eq!(errors(&schema(text), "#1=B(-1.);"), ["#1 a.w1", "#1 a.w2", "#1 a.w4"]);
}

#[test]
fn schemas_are_found_by_name_and_the_places_searched_are_listed() {
    let folder = Folder::with(&[
        ("top.exp", "SCHEMA top; USE FROM Middle; END_SCHEMA;"),
        (
            "one/deep/any name.txt",
            "(* SCHEMA no; *) SCHEMA other; END_SCHEMA; SCHEMA middle; USE FROM base (x AS y); END_SCHEMA;",
        ),
        (
            "two/b.EXP",
            "SCHEMA base; REFERENCE FROM absent; ENTITY x; END_ENTITY; ENTITY unreached; a : nowhere; END_ENTITY; END_SCHEMA;",
        ),
    ]);
    let missing = folder.run("check top.exp -I one");
    assert_eq!(missing.status, 1);
    assert_has(
        &missing.err,
        &[
            "cannot find the schema `base`",
            "any name.txt:1:",
            "searched: the given files, one, the bundled schemas",
        ],
    );
    let found = finished(
        folder.command("check top.exp -I one").env("EXPRESS_PATH", folder.path("two")).output().unwrap(),
    );
    assert_eq!((found.status, found.out.as_str()), (0, "top: 1 entity, 0 types, 0 rules, 0 warnings\n"));
}

#[test]
fn interfaces_give_only_what_they_name() {
    let load = |top: &str| {
        let others = "SCHEMA b; REFERENCE FROM c; ENTITY x; END_ENTITY; ENTITY y; END_ENTITY; END_SCHEMA; SCHEMA c; ENTITY x; END_ENTITY; ENTITY z; END_ENTITY; END_SCHEMA;";
        Loader::new().text("s.exp", format!("SCHEMA a; {top} END_SCHEMA; {others}")).load(Some("a"))
    };
    for (top, said) in [
        ("USE FROM b (x); ENTITY e; it : y; END_ENTITY;", "add `USE FROM b (y);`"),
        ("USE FROM b; ENTITY e; it : z; END_ENTITY;", "cannot find the type `z`"),
        ("USE FROM b (xx);", "has no `xx`"),
        ("USE FROM b; USE FROM c; ENTITY e; it : x; END_ENTITY;", "could be that of b or of c"),
    ] {
        assert_has(&load(top).unwrap_err().to_string(), &[said]);
    }
    let both = load("USE FROM b (x); USE FROM c (x AS other_x);").unwrap().schema;
    assert_eq!(both.entity_names().collect::<Vec<_>>(), ["other_x", "x"]);
    assert_eq!(
        load("REFERENCE FROM b; ENTITY e; it : y; END_ENTITY;").unwrap().schema.entity_names().len(),
        2
    );
}

#[test]
fn a_resaved_schema_gives_the_same_code() {
    let text = "SCHEMA s;\n(* Шайба пружинная\n   для крепления *)\nENTITY e;\n a : REAL; -- Диаметр отверстия\nWHERE w : a >\n 0;\nEND_ENTITY;\nEND_SCHEMA;\n";
    let clean = code(Loader::new().text("s.exp", text).load(None));
    assert_has(&clean, &["/// Шайба пружинная", "/// Диаметр отверстия"]);
    for bytes in resaved(text) {
        assert_eq!(code(Loader::new().text("s.exp", bytes).load(None)), clean);
    }
    let latin = encoding_rs::WINDOWS_1252
        .encode("SCHEMA s; (* Größe für Träger *)\nENTITY e; END_ENTITY; (*\"s.e\" Maß *) END_SCHEMA;")
        .0;
    assert_has(&code(Loader::new().text("s.exp", latin).load(None)), &["/// Größe für Träger", "/// Maß"]);
}

#[test]
fn adding_a_declaration_renames_no_other() {
    for other in ["", "ENTITY m8; END_ENTITY;"] {
        assert_has(&code(load(&format!("{other} ENTITY m_8; END_ENTITY;"))), &["pub struct M_8 "]);
    }
}

#[test]
fn output_grows_linearly_with_free_subtypes() {
    let size = |count: usize| {
        let subtypes: String =
            (0..count).map(|at| format!("ENTITY e{at} SUBTYPE OF (top); END_ENTITY;")).collect();
        code(load(&format!("ENTITY top; a : REAL; END_ENTITY; {subtypes}"))).len()
    };
    assert!(size(2000) < size(200) * 11);
}

#[test]
fn nesting_is_accepted_up_to_the_limits_and_refused_beyond() {
    let rule = |expression: String| format!("ENTITY e; n : INTEGER; WHERE w : {expression} > 0; END_ENTITY;");
    let shapes: [(&dyn Fn(usize) -> String, usize); 7] = [
        (&|depth| rule(format!("{}n{}", "ABS(".repeat(depth), ")".repeat(depth))), 190),
        (&|depth| rule(format!("n{}", " + n".repeat(depth))), 990),
        (&|depth| rule(format!("{}n", "- ".repeat(depth * 2))), 490),
        (&|depth| format!("TYPE t = {}REAL; END_TYPE;", "LIST OF ".repeat(depth)), 190),
        (
            &|depth| {
                format!(
                    "FUNCTION f : INTEGER; {}RETURN (1);{} END_FUNCTION; {}",
                    "IF TRUE THEN ".repeat(depth),
                    " END_IF;".repeat(depth),
                    rule("f".into())
                )
            },
            190,
        ),
        (
            &|depth| {
                (0..depth).map(|at| format!("TYPE t{at} = t{}; END_TYPE;", at + 1)).collect::<String>()
                    + &format!("TYPE t{depth} = REAL; END_TYPE;")
            },
            100,
        ),
        (
            &|depth| {
                (0..depth)
                    .map(|at| format!("ENTITY e{at} SUBTYPE OF (e{}); END_ENTITY;", at + 1))
                    .collect::<String>()
                    + &format!("ENTITY e{depth}; END_ENTITY;")
            },
            100,
        ),
    ];
    for (shape, allowed) in shapes {
        assert!(!code(load(&shape(allowed))).is_empty());
        assert_eq!(read_data(&schema(&shape(allowed)), "#1=E(1);").0.validate().rules().failed, 0);
        assert!(load(&shape(3000)).is_err());
    }
    assert_has(&load(&rule("(".repeat(1_000_000))).unwrap_err().to_string(), &["nested more than 200"]);
}

#[test]
fn a_faulty_profile_is_refused_at_its_line() {
    let folder = Folder::with(&[("s.exp", "SCHEMA s; ENTITY e; a : REAL; END_ENTITY; END_SCHEMA;")]);
    for (profile, said) in
        [("[short_names]\nf = \"F\"", "is not an entity"), ("[json]\nshema_name = \"x\"", "unknown field")]
    {
        folder.write("s.toml", profile);
        assert_has(&folder.run("check s.exp").err, &["s.toml:2:", said]);
    }
}

#[test]
fn what_the_standard_forbids_but_can_be_run_is_a_warning() {
    let base = "ENTITY p; END_ENTITY; ENTITY a; x : INTEGER; r : p; DERIVE d : INTEGER := 1; END_ENTITY;";
    for (text, said) in [
        (r"ENTITY b SUBTYPE OF (a); SELF\a.x : STRING; END_ENTITY;", "STRING is not a kind of INTEGER"),
        (r"ENTITY b SUBTYPE OF (a); SELF\a.r : a; END_ENTITY;", "a is not a kind of p"),
        (r"ENTITY b SUBTYPE OF (a); SELF\a.x : OPTIONAL INTEGER; END_ENTITY;", "it stays required"),
        (r"ENTITY b SUBTYPE OF (a); SELF\a.d : INTEGER; END_ENTITY;", "it stays derived"),
        ("ENTITY b; INVERSE i : a FOR x; END_ENTITY;", "`a.x` is no explicit attribute that refers"),
        (
            "ENTITY b SUBTYPE OF (a); WHERE w : x = 'one'; END_ENTITY;",
            "this is STRING, and the other operand is INTEGER",
        ),
        ("ENTITY b SUBTYPE OF (a); WHERE w : x + 1; END_ENTITY;", "a rule is LOGICAL"),
        ("TYPE t = ENUMERATION OF (one, one); END_TYPE;", "listed twice"),
    ] {
        assert_has(&load(&format!("{base} {text}")).unwrap().warnings[0].message, &[said]);
    }
}

#[test]
fn a_build_script_writes_a_file_named_for_the_schema() {
    let folder = Folder::with(&[("any.exp", "SCHEMA Shop; ENTITY bolt; END_ENTITY; END_SCHEMA;")]);
    Config::new().out_dir(folder.path("")).compile(folder.path("any.exp")).unwrap();
    assert_has(&folder.read("shop.rs").unwrap(), &["pub struct Bolt"]);
}
