//! `fmt`.

use express_parser::format;

use crate::random::Random;
use crate::support::*;

const BEFORE: &str = include_str!("../cases/format/before.exp");
const AFTER: &str = include_str!("../cases/format/after.exp");

fn formatted(text: &str) -> String {
    String::from_utf8(format(text.as_bytes()).unwrap_or_else(|error| panic!("{error}:\n{text}"))).unwrap()
}

#[test]
fn every_construct_has_one_layout() {
    assert_eq!(formatted(BEFORE), AFTER);
    assert_eq!(formatted(AFTER), AFTER);
}

/// The formatter itself fails unless the tree and the remarks are the same, and the result is a fixed point.
#[test]
fn a_remark_can_stand_between_any_two_tokens() {
    let code = AFTER.replace("'it''s\non two lines'", "''");
    let code = &code[code.find("SUBTYPE_CONSTRAINT").unwrap()..code.find("END_SCHEMA").unwrap()];
    let words = format!(
        "SCHEMA s; TYPE t = SELECT ( a , b ) ; END_TYPE; CONSTANT c : REAL := ( ( 1 ) + 2 ) * f( [ 3 ] ) ; END_CONSTANT; {code} END_SCHEMA;"
    );
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let gaps = [" -- r\n", " (* r *) ", "\n(* r *)\n", "\n\n-- r\n\n", " (* r\n *)\n", "\n(* r *) "];
        let text = String::from_iter(
            words
                .split_whitespace()
                .flat_map(|word| [word, gaps.get(random.below(30)).copied().unwrap_or(" ")]),
        );
        let count = |text: &str| text.matches("-- r").count() + text.matches("(* r").count();
        assert_eq!(count(&formatted(&text)), count(&text), "{seed}");
    }
}

#[test]
fn a_remark_keeps_its_owner() {
    let text = "SCHEMA s; TYPE t = ENUMERATION OF (a, -- of a\n (* of b *) b); END_TYPE;
        (* of e *) ENTITY e; x : t; (* of x *) y : t; -- of y
        -- of z
        z : t; WHERE w : (x <> y)
; -- of w
        END_ENTITY; END_SCHEMA;";
    let documentation = |text: &str| {
        let schema = express_sema::Loader::new().text("s.exp", text).load(None).unwrap().schema;
        let code = express_codegen::Config::new().generate(&schema).unwrap();
        assert_has(&code, &["of a", "of b", "of e", "of x", "of y", "of z", "of w"]);
        code.replace("(x <> y)", "x <> y")
    };
    assert_eq!(documentation(&formatted(text)), documentation(text));
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let text = "schema s;\n-- Тиски №1\nend_schema;\n";
    let expected = resaved("SCHEMA s;\n\n-- Тиски №1\nEND_SCHEMA;\n");
    for (before, after) in resaved(text).into_iter().zip(expected) {
        let is_end_marker = after.starts_with(b"SC") && matches!(after.last(), Some(0 | 0x1a));
        assert_eq!(format(&before).unwrap(), after[..after.len() - usize::from(is_end_marker)]);
    }
}

#[test]
fn the_command_checks_or_rewrites_and_leaves_a_broken_file_alone() {
    let folder =
        Folder::with(&[("in/a.exp", BEFORE), ("in/b.exp", AFTER), ("broken.exp", "schema s; entity;")]);
    assert_eq!(folder.expect("fmt --check in", 1, &["a.exp is not formatted"]).out.lines().count(), 1);
    assert_eq!(folder.read("in/a.exp").unwrap(), BEFORE);
    folder.expect("fmt broken.exp in", 1, &["broken.exp:1:17"]);
    assert_eq!(
        (folder.read("broken.exp").unwrap(), folder.read("in/a.exp").unwrap()),
        ("schema s; entity;".into(), AFTER.into())
    );
    folder.expect("fmt --check in", 0, &[]);
    assert_eq!(finished(folder.command("fmt -").write_stdin(BEFORE).output().unwrap()).out, AFTER);
}

#[test]
fn findings_and_diff_print_a_rule_as_it_does() {
    let schema =
        |rule: &str| format!("SCHEMA s; ENTITY e; x : INTEGER; WHERE w : {rule}; END_ENTITY; END_SCHEMA;");
    let (old, new) = (schema("((x)>0)and(x<9)"), schema("x>1"));
    let folder = Folder::with(&[("old.exp", &old), ("new.exp", &new), ("a.stp", &part21("S", "#1=E(0);"))]);
    assert_has(&formatted(&old), &["w : (x > 0) AND (x < 9);"]);
    folder.expect("validate a.stp --schema old.exp", 1, &["(x > 0) AND (x < 9)"]);
    folder.expect("diff old.exp new.exp", 1, &["    - (x > 0) AND (x < 9)\n    + x > 1\n"]);
}
