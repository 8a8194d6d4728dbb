//! The generated file as rustc and rustfmt meet it, and what a user can add to it.

use std::fs;
use std::process::Command;

use express_codegen::{Config, Derive, Error, Loader, Schema};

use crate::awkward_schema::awkward_schema;
use crate::random::Random;
use crate::support::*;

const SHOP: &str = "SCHEMA Shop;
    TYPE ShopLabel = STRING; END_TYPE;
    TYPE grade = ENUMERATION OF (poor, very_good); END_TYPE;
    TYPE choice = SELECT (grade, part); END_TYPE;
    ENTITY part; FullName : OPTIONAL ShopLabel; WHERE HasName : EXISTS(FullName); END_ENTITY;
    ENTITY hex_bolt SUBTYPE OF (part); size : OPTIONAL REAL; END_ENTITY;
    ENTITY pick; what : choice; END_ENTITY;
END_SCHEMA;";

fn resolved(text: impl AsRef<[u8]>) -> Schema {
    Loader::new().text("s.exp", text).load(None).unwrap().schema
}

#[track_caller]
fn assert_compiles(program: &str, edition: &str) {
    let run = rustc(program, "express_runtime", &["--edition", edition, "--deny=warnings"]);
    assert_eq!(run.status, 0, "{:.6000}", run.err);
}

#[test]
fn schemas_with_awkward_names_and_remarks_compile_without_a_warning() {
    let seeds = std::env::var("EXPRESSGEN_SEEDS").map_or(24, |count| count.parse().unwrap());
    let everything = Config::new().serde(true).derive([Derive::Copy, Derive::Eq, Derive::Hash]);
    for (parity, edition, config) in [(0, "2021", Config::new()), (1, "2024", everything)] {
        let module = |seed| {
            let code = config.generate(&resolved(awkward_schema(&mut Random::new(seed)))).unwrap();
            format!("pub mod seed_{seed} {{\n{code}}}\n")
        };
        assert_compiles(&(parity..seeds).step_by(2).map(module).collect::<String>(), edition);
    }
}

#[test]
fn a_type_may_have_the_name_of_a_type_parameter() {
    let module = |name| {
        let schema = resolved(fs::read(format!("tests/cases/generator/name-{name}.exp")).unwrap());
        format!("pub mod {name} {{\n{}}}\n", Config::new().generate(&schema).unwrap())
    };
    assert_compiles(&["s", "t"].map(module).concat(), "2024");
}

#[test]
fn an_entity_may_have_the_name_of_a_module_of_ids() {
    let schema = resolved(
        "SCHEMA s; CONSTANT n : INTEGER := 1; END_CONSTANT;
         ENTITY function_; f : INTEGER; END_ENTITY; ENTITY constant_; n : INTEGER; END_ENTITY;
         ENTITY e; WHERE w : f(n); END_ENTITY;
         FUNCTION f (depth : INTEGER) : LOGICAL; RETURN ((depth = 0) OR f(depth - 1)); END_FUNCTION; END_SCHEMA;",
    );
    assert_compiles(&Config::new().generate(&schema).unwrap(), "2024");
}

#[test]
fn a_table_in_a_remark_stays_text() {
    let schema = resolved(fs::read("tests/cases/generator/table-in-remark.exp").unwrap());
    assert_has(&Config::new().generate(&schema).unwrap(), &[r"/// a \| b", r"/// \-\-\- \| -\-\-"]);
}

#[test]
fn rustfmt_leaves_generated_code_as_it_is() {
    let folder = Folder::with(&[("s.exp", &fs::read_to_string("tests/features/constraints.exp").unwrap())]);
    folder.expect("generate s.exp -o s.rs", 0, &[]);
    for config in ["max_width=100", "max_width=60,hard_tabs=true,newline_style=Windows"] {
        let mut rustfmt = Command::new("rustfmt");
        let run = finished(
            rustfmt.args(["--edition=2024", "--config", config]).arg(folder.path("s.rs")).output().unwrap(),
        );
        assert_eq!(run.status, 0, "{}", run.err);
        folder.expect("generate s.exp -o s.rs --check", 0, &[]);
    }
}

#[test]
fn doc_comments_keep_the_letter_case_of_the_schema() {
    let code = Config::new().generate(&resolved(SHOP)).unwrap();
    assert_has(
        &code,
        &["`FullName : OPTIONAL ShopLabel`", "its rules: `HasName`", "The rule `part.HasName`"],
    );
}

#[test]
fn the_folder_for_the_output_is_created() {
    let folder = Folder::with(&[("shop.exp", SHOP)]);
    Config::new().out_dir(folder.path("new/deeper")).compile(folder.path("shop.exp")).unwrap();
    assert_has(&folder.read("new/deeper/shop.rs").unwrap(), &["pub struct HexBolt"]);
}

#[test]
fn traits_are_derived_on_request_where_they_can_hold() {
    let uses = "fn hashed<T: Eq + std::hash::Hash>() {}
        fn copied<T: Copy>() {}
        pub fn check() { hashed::<(Part, Pick, Choice, PartKind)>(); copied::<(Pick, Choice)>(); }";
    let config = Config::new().derive([Derive::Copy, Derive::Eq, Derive::Hash]);
    assert_compiles(&(config.generate(&resolved(SHOP)).unwrap() + uses), "2024");

    // Without the request, they are the user's to implement.
    let own = "impl Eq for Part {} impl Copy for Choice {}
        impl PartialEq for PartKind { fn eq(&self, _: &Self) -> bool { true } }";
    assert_compiles(&(Config::new().generate(&resolved(SHOP)).unwrap() + own), "2024");
}

#[test]
fn attributes_go_on_the_types_and_fields_that_are_named() {
    let config = Config::new()
        .serde(true)
        .type_attribute(".", "#[serde(deny_unknown_fields)] #[derive(Debug, Clone, serde::Serialize)]")
        .type_attribute("HEX_BOLT", "#[derive(Default)]")
        .type_attribute("PartKind", "#[derive(Copy, PartialEq)]")
        .field_attribute("*.full_name", "#[serde(default)]")
        .field_attribute("HexBolt.FullName", "#[serde(rename = \"title\")]")
        .field_attribute("grade.very_good", "#[serde(alias = \"best\")]")
        .field_attribute("choice.*", "/// A member.");
    let code = config.generate(&resolved(SHOP)).unwrap();
    let counts = ["deny_unknown_fields", "serde(default)", "\"title\"", "/// A member."];
    assert_eq!(counts.map(|text| code.matches(text).count()), [6, 2, 1, 2]);
    assert_has(&code, &["#[serde(alias = \"best\")]\n        VeryGood,"]);
    assert_compiles(
        &(code + "pub fn f(a: PartKind) -> (HexBolt, bool) { (HexBolt::default(), a == a) }"),
        "2024",
    );
}

#[test]
fn a_bad_attribute_or_a_name_that_matches_nothing_is_our_error() {
    let new = Config::new;
    for (config, said) in [
        (new().type_attribute("part", "derive(Default)"), "`derive(Default)` cannot be added: expected `#[`"),
        (new().type_attribute("part", "#[derive(1)]"), "`derive` takes traits' names"),
        (new().type_attribute("*", "#[cfg(test)]"), "try `cfg_attr`"),
        (new().field_attribute("*", "#[derive(Default)]"), "only a type can derive"),
        (
            new().type_attribute("hex_blot", "#[a]"),
            "names nothing that is generated; did you mean `hex_bolt`",
        ),
        (new().only(["part"]).type_attribute("pick", "#[a]"), "`pick`, which names nothing"),
        (new().field_attribute("part.size", "#[a]"), "`part.size`, which names nothing"),
        (new().field_attribute("size", "#[a]"), "write `*.size`"),
    ] {
        let error = config.generate(&resolved(SHOP)).unwrap_err();
        assert!(matches!(error, Error::BadAttribute { .. } | Error::NoMatch { .. }));
        assert_has(&error.to_string(), &[said]);
    }
}

#[test]
fn the_command_adds_the_same() {
    let folder = Folder::with(&[("shop.exp", SHOP)]);
    let config = Config::new()
        .derive([Derive::Copy, Derive::PartialEq])
        .type_attribute("part", "#[derive(Default)]")
        .field_attribute("*.size", "#[doc=\"a=b\"]");
    let flags = "--derive Copy,partial-eq --type-attribute part=#[derive(Default)] --field-attribute *.size=#[doc=\"a=b\"]";
    assert_eq!(
        folder.run(&format!("generate shop.exp {flags}")).out,
        config.generate(&resolved(SHOP)).unwrap()
    );
    folder.expect("generate shop.exp --type-attribute bolt=#[a]", 2, &["`bolt`, which names nothing"]);
    folder.expect(
        "generate shop.exp --type-attribute #[doc=\"a\"]",
        2,
        &["give a name, `=` and the attribute"],
    );
    folder.expect("generate shop.exp --derive eq --emit xsd", 2, &["for Rust alone"]);
}

#[test]
fn a_rename_of_the_user_replaces_that_of_the_item() {
    let renames = |config: Config| {
        let code = config.serde(true).generate(&resolved(SHOP)).unwrap();
        assert_compiles(&code, "2024");
        ["rename = \"poor\"", "rename = \"very_good\""].map(|rename| code.contains(rename))
    };
    assert_eq!(
        renames(Config::new().field_attribute("grade.poor", "#[serde(rename = \"bad\")]")),
        [false, true]
    );
    let all = Config::new().type_attribute("*", "#[serde(rename_all = \"UPPERCASE\")] #[deprecated]");
    assert_eq!(renames(all.type_attribute("part", "#[deprecated]")), [false, false]);
}

#[test]
fn a_remark_at_the_end_of_a_line_documents_what_the_line_declares() {
    let schema = resolved(
        "SCHEMA s;
        TYPE span = REAL; -- in mm
        END_TYPE;
        TYPE colour = ENUMERATION OF (
          red,   -- warm
          blue); -- cold
        END_TYPE;
        ENTITY point;
          x : REAL; -- about x
                    -- and more
          -- above y
          y : REAL;
        END_ENTITY;
        END_SCHEMA;",
    );
    let code = Config::new().generate(&schema).unwrap();
    let text = code.split_whitespace().filter(|&word| word != "///").collect::<Vec<_>>().join(" ");
    assert_has(
        &text,
        &["in mm `TYPE span`", "cold `.BLUE.`", "about x and more `x : REAL`", "f64, above y `y : REAL`"],
    );
    assert_has(&code, &["/// - from [`attributes::Point`]: `x`, `y`"]);
}

#[test]
fn the_rules_that_the_manual_shows_are_what_is_generated() {
    for (page, name, entity) in [
        ("README.md", "bolt_positive", "bolt; size : REAL; WHERE positive : size > 0;"),
        (
            "docs/rust.md",
            "date_valid",
            "date; month, day : INTEGER; WHERE valid : {1 <= month <= 12} AND ((month <> 2) OR (day <= 29));",
        ),
    ] {
        let page = fs::read_to_string(page).unwrap();
        let shown = page[page.find(&format!("pub fn {name}")).unwrap()..].split("\n```").next().unwrap();
        let code = Config::new()
            .generate(&resolved(format!("SCHEMA s; ENTITY {entity} END_ENTITY; END_SCHEMA;")))
            .unwrap();
        assert_has(&code, &[&shown.replace('\n', "\n    ")]);
    }
}

#[test]
fn nearly_all_rules_of_gost_are_typed() {
    let (typed, all) =
        crate::typed_rules::count_typed_rules(&fs::read_to_string("generated/gost_r_2_525.rs").unwrap());
    assert!(all > 50 && 100 * typed >= 95 * all, "{typed} of {all}");
    let open = "SCHEMA s; ENTITY e; n : NUMBER; WHERE w : n > 0; END_ENTITY; END_SCHEMA;";
    assert_eq!(
        crate::typed_rules::count_typed_rules(&Config::new().generate(&resolved(open)).unwrap()),
        (0, 1)
    );
}
