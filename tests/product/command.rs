//! The command: its output, streams and exit status.

use serde_json::json;

use crate::gost::{SAMPLE, SAMPLE_JSON};
use crate::support::*;

const SHOP: &str = "SCHEMA shop; TYPE mm = REAL; WHERE positive : SELF > 0; END_TYPE; ENTITY bolt; size : mm; END_ENTITY; ENTITY nut; END_ENTITY; END_SCHEMA;";

fn shop() -> Folder {
    Folder::with(&[
        ("shop.exp", SHOP),
        ("good.stp", &part21("SHOP", "#1=BOLT(6);")),
        ("bad.stp", &part21("SHOP", "#1=BOLT(6.);\n#2=BOLT(-1.);\n#3=BOLT(-2.);")),
        ("vise.stp", SAMPLE),
    ])
}

#[test]
fn exit_status() {
    let folder = shop();
    folder.write("broken.exp", "SCHEMA broken; ENTITY e END_SCHEMA;");
    folder.write("wider.exp", SHOP.replace("ENTITY nut;", "ENTITY pin; END_ENTITY; ENTITY nut;"));
    for (line, status) in [
        ("check shop.exp", 0),
        ("check GOST_R_2_525 Product_group_arm", 0),
        ("check broken.exp", 1),
        ("check --syntax-only shop.exp broken.exp", 1),
        ("check absent.exp", 2),
        ("check shop.exp -I absent", 2),
        ("generate broken.exp", 1),
        ("generate shop.exp --only bot", 2),
        ("validate vise.stp --strict --threads 1", 0),
        ("validate good.stp -I .", 0),
        ("validate good.stp -I . --strict", 1),
        ("validate good.stp bad.stp --schema shop.exp", 1),
        ("validate bad.stp --schema shop.exp --no-rules", 0),
        ("validate bad.stp --schema shop.exp --skip-rule MM.positive", 0),
        ("validate bad.stp --schema shop.exp --skip-rule mm.positiv", 2),
        ("validate bad.stp absent.stp --schema shop.exp", 2),
        ("validate good.stp --schema broken.exp", 2),
        ("diff shop.exp wider.exp", 0),
        ("diff wider.exp shop.exp", 1),
        ("diff shop.exp broken.exp", 2),
        ("tree vise.stp --root nothing", 2),
        ("bom good.stp", 2),
        ("completions bash", 0),
        ("frobnicate", 2),
    ] {
        let run = folder.run(line);
        assert_eq!(run.status, status, "{line}: {}{}", run.out, run.err);
    }
}

#[test]
fn the_text_report_groups_repeats_and_ends_with_counts() {
    let run = shop().run("validate bad.stp --schema shop.exp --slowest-rules");
    assert_has(
        &run.out,
        &[
            "error: #2 bolt.size: mm.positive is violated",
            "bad.stp:3:9",
            "3 | #2=BOLT(-1.);",
            "SELF > 0",
            "line 4: #3",
            "ms  mm.positive",
        ],
    );
    assert!(run.out.ends_with("bad.stp (shop): 3 instances, 2 errors, 0 warnings; rules: 1 passed, 2 violated, 0 unknown, 0 failed\n") && run.err.is_empty());
}

#[test]
fn the_json_report_is_a_line_for_each_file() {
    let run = shop().run("validate bad.stp good.stp --schema shop.exp --format json");
    let lines: Vec<serde_json::Value> =
        run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        (&lines[0]["file"], &lines[0]["schema"], &lines[0]["instances"]),
        (&json!("bad.stp"), &json!("shop"), &json!(3))
    );
    assert_eq!(lines[0]["rules"], json!({"passed": 1, "violated": 2, "unknown": 0, "failed": 0}));
    assert_eq!(
        lines[0]["findings"][0],
        json!({"severity": "error", "kind": "where", "rule": "mm.positive", "instance": 2, "line": 3, "message": "mm.positive is violated",
               "column": null, "entity": "bolt", "path": "size", "rule_text": "SELF > 0", "remark": null, "explanation": "the value is -1.", "defect": null, "code": "rule-violated"})
    );
    assert_eq!((&lines[1]["findings"][0]["severity"], lines.len()), (&json!("warning"), 2));
}

#[test]
fn an_unknown_schema_or_format_is_one_line() {
    let folder = Folder::with(&[
        ("cad.stp", &part21("AP214", "")),
        ("a.xml", "<a/>"),
        ("near.stp", &part21("GOST_R_2_526", "")),
    ]);
    for (file, said) in [
        ("cad.stp", &["AUTOMOTIVE_DESIGN", "--schema"][..]),
        ("a.xml", &["XML"]),
        ("near.stp", &["`gost_r_2_525`"]),
    ] {
        let run = folder.run(&format!("validate {file}"));
        assert_has(&run.err, said);
        assert_eq!((run.status, run.err.lines().count()), (2, 1));
    }
}

#[test]
fn convert_goes_by_the_name_or_through_the_streams() {
    let folder = shop();
    assert_eq!(
        (folder.run("convert vise.stp -o out.JSON").status, folder.read("out.JSON").unwrap().as_str()),
        (0, SAMPLE_JSON)
    );
    assert_eq!(
        finished(folder.command("convert - -o -").write_stdin(SAMPLE).output().unwrap()).out,
        SAMPLE_JSON
    );
    assert_eq!(folder.run("convert vise.stp -o - --to p21").out, SAMPLE);
    assert_has(&folder.run("convert vise.stp -o - --to p21 --edition 3").out, &["'Тиски'"]);
}

#[test]
fn convert_writes_nothing_if_it_would_lose_data_unless_forced() {
    let folder = shop();
    folder.write("odd.stp", part21("SHOP", "#1=BOLT(6.);#2=LASER(1.#QNAN);"));
    folder.write("out.json", "old");
    let refused = folder.run("convert odd.stp -o out.json -I .");
    assert_has(&refused.err, &["#2 laser", "--force"]);
    assert_eq!((refused.status, folder.read("out.json").unwrap().as_str()), (1, "old"));
    assert_eq!(folder.run("convert odd.stp -o out.stp -I .").status, 1);
    assert_eq!(folder.run("convert odd.stp -o out.json -I . --force").status, 0);
    assert_has(&folder.read("out.json").unwrap(), &["\"size\": 6.0"]);
}

#[test]
fn generate_check_tells_whether_the_file_is_stale() {
    let folder = shop();
    let status = |line| folder.run(line).status;
    assert_eq!(
        [
            "generate shop.exp -o s.rs --check",
            "generate shop.exp -o s.rs",
            "generate shop.exp -o s.rs --check"
        ]
        .map(status),
        [1, 0, 0]
    );
    assert_eq!(folder.read("s.rs").unwrap(), folder.run("generate shop.exp").out);
    assert_eq!(status("generate shop.exp -o s.rs --check --only bolt"), 1);
}

#[test]
fn diff_in_both_formats() {
    let folder = shop();
    folder.write("new.exp", SHOP.replace("size : mm;", "size : mm; grade : OPTIONAL STRING;"));
    assert_has(
        &folder.run("diff shop.exp new.exp").out,
        &["added   attribute bolt.grade: OPTIONAL STRING  [breaks Part 21, Rust]"],
    );
    assert_eq!(
        folder.run("diff shop.exp new.exp --format json").json()[0]["breaks"],
        json!({"part21": true, "json": false, "rust": true})
    );
    assert_eq!(folder.run("diff shop.exp shop.exp").out, "");
}

#[test]
fn bom_and_tree_as_json() {
    let folder = shop();
    assert_eq!(
        folder.run("bom vise.stp --format json --root Губка@001").json()[0],
        json!({"id": "Винт М5х12 ГОСТ 17475-80", "name": "Винт М5", "version": "001", "kind": "part", "quantity": 3, "unit": "шт."})
    );
    assert_eq!(folder.run("tree vise.stp --format json --serial 100").json().as_array().unwrap().len(), 10);
    assert_eq!(folder.run("tree vise.stp --format json --serial 101").json()[9]["relation"], "substitute");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_clean_error_and_a_closed_pipe_is_none() {
    use std::process::{Command, Stdio};
    let folder = shop();
    let full = folder.run("convert vise.stp -o /dev/full");
    assert_eq!((full.status, full.err.lines().count()), (2, 1));
    let mut child = Command::new(env!("CARGO_BIN_EXE_expressgen"))
        .args(["generate", "GOST_R_2_525"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let closed = finished(child.wait_with_output().unwrap());
    assert_eq!((closed.status, closed.err.as_str()), (0, ""));
}

#[test]
fn help_lists_each_command_once_under_its_group() {
    let help = Folder::with(&[]).run("--help").out;
    let commands = |title: &str| {
        let group = help.split("\n\n").find_map(|group| group.strip_prefix(title)).unwrap();
        Vec::from_iter(group.lines().skip(1).map(|line| line.trim().split_once("  ").unwrap().0)).join(" ")
    };
    assert_eq!(commands("Schemas:"), "generate check fmt doc diff schemas");
    assert_eq!(commands("Data:"), "validate show convert migrate plan map sign verify");
    assert_eq!(commands("Product structures:"), "import tree bom compare");
    assert_eq!(commands("Other:"), "completions help");
}
