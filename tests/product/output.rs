//! Where results are written, and how the command meets signals and limits.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::gost::SAMPLE;
use crate::support::*;

const SCHEMA: &str = "SCHEMA s;\nENTITY e;\n  n : INTEGER;\nWHERE\n  w : n > 0;\nEND_ENTITY;\nEND_SCHEMA;\n";

fn folder() -> Folder {
    Folder::with(&[("a.stp", SAMPLE), ("s.exp", SCHEMA), ("schema", SCHEMA)])
}

/// Runs a line of the shell, in which `$0` is the command.
fn shell(folder: &Folder, line: &str) -> Run {
    let mut shell = Command::new("bash");
    finished(
        shell
            .args(["-c", line, env!("CARGO_BIN_EXE_expressgen")])
            .current_dir(folder.path(""))
            .output()
            .unwrap(),
    )
}

#[test]
fn an_input_is_not_replaced() {
    let folder = folder();
    folder.expect("convert a.stp -o a.json", 0, &[]);
    let json = folder.read("a.json");
    symlink("a.json", folder.path("link.json")).unwrap();
    for line in [
        "bom a.json -o a.json",
        "tree a.stp a.json -o ./link.json",
        "convert a.json --to p21 -o a.json",
        "generate s.exp -o s.exp",
        "convert a.stp --schema ./schema --force -o schema",
    ] {
        folder.expect(line, 2, &["is an input"]);
    }
    assert_eq!(shell(&folder, "$0 bom - -o a.json < a.json").status, 2);
    assert_eq!((folder.read("a.json"), folder.read("s.exp").unwrap().as_str()), (json, SCHEMA));
    folder.expect("convert a.stp -o a.stp", 0, &[]);
}

#[test]
fn a_read_only_file_stays_and_a_link_is_followed() {
    let folder = folder();
    folder.write("kept.csv", "old");
    fs::set_permissions(folder.path("kept.csv"), fs::Permissions::from_mode(0o444)).unwrap();
    folder.expect("bom a.stp -o kept.csv", 2, &["kept.csv"]);
    assert_eq!(folder.read("kept.csv").unwrap(), "old");
    symlink("new.csv", folder.path("link.csv")).unwrap();
    folder.expect("bom a.stp -o link.csv", 0, &[]);
    assert!(folder.path("link.csv").is_symlink() && folder.read("new.csv").unwrap().starts_with("id,name,"));
}

#[test]
fn devices_are_written_through() {
    let folder = folder();
    folder.write("log", "before\n");
    assert_eq!(shell(&folder, "$0 bom a.stp -o /dev/null && $0 bom a.stp -o /dev/stdout >> log").status, 0);
    assert!(folder.read("log").unwrap().starts_with("before\nDesignation"));
}

#[test]
fn an_ending_says_what_is_written() {
    let folder = folder();
    for (name, start) in
        [("b.stp.gz", &b"\x1f\x8b"[..]), ("b.json.gz", b"\x1f\x8b"), ("b.stpZ", b"PK"), ("b.ifczip", b"PK")]
    {
        folder.expect(&format!("convert a.stp -o {name}"), 0, &[]);
        assert!(fs::read(folder.path(name)).unwrap().starts_with(start));
        let other_format = if name.contains("json") { "ISO-10303-21;" } else { "STEP-JSON" };
        folder.expect(&format!("convert {name} -o -"), 0, &[other_format]);
    }
    for line in [
        "convert a.stp -o b.pdf",
        "convert a.stp --to p21 -o b.stp.xz",
        "bom a.stp -o b.ods",
        "tree a.stp -o b.svg",
    ] {
        folder.expect(line, 2, &["does not write"]);
    }
    folder.expect("tree a.stp -o b.html", 0, &[]);
    assert!(folder.read("b.html").unwrap().starts_with("<!DOCTYPE"));
}

/// A file that takes a while to write.
fn large(folder: &Folder) {
    let mut random = crate::random::Random::new(1);
    let data: String = (1..100_000).map(|name| format!("#{name}=E({});\n", random.below(1 << 30))).collect();
    folder.write("large.stp", part21("S", &data));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = folder();
    large(&folder);
    for command in ["convert large.stp --schema s.exp -o -", "generate GOST_R_2_525"] {
        let run = shell(&folder, &format!("set -o pipefail; $0 {command} | head -c 1"));
        assert_eq!((run.status, run.err.as_str()), (0, ""));
    }
}

#[test]
fn an_interrupt_leaves_no_temporary_file() {
    let folder = folder();
    large(&folder);
    folder.write("out/b.json", "old");
    let count = || fs::read_dir(folder.path("out")).unwrap().count();
    // The file is there for a moment only, so it can take several runs to interrupt one in time.
    let is_caught = |_| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_expressgen"));
        command
            .args("convert large.stp --schema s.exp -o out/b.json".split(' '))
            .current_dir(folder.path(""));
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        while count() == 1 && child.try_wait().unwrap().is_none() {}
        if child.try_wait().unwrap().is_none() {
            rustix::process::kill_process(
                rustix::process::Pid::from_child(&child),
                rustix::process::Signal::INT,
            )
            .unwrap();
        }
        let was_interrupted = child.wait().unwrap().signal() == Some(2);
        assert_eq!(count(), 1);
        was_interrupted
    };
    assert!((0..50).any(is_caught));
}

#[test]
fn under_a_limit_on_memory_it_works_or_says_so() {
    let folder = folder();
    for (kilobytes, threads) in
        [60_000, 200_000, 1_150_000].into_iter().flat_map(|limit| [1, 2, 500].map(|threads| (limit, threads)))
    {
        let run = shell(&folder, &format!("ulimit -v {kilobytes}; $0 check s.exp --threads {threads}"));
        let must_work = kilobytes > 1_000_000 && threads < 500;
        assert!(
            run.status == 0 || run.status == 2 && !run.err.is_empty() && !must_work,
            "{kilobytes} {threads}: {}",
            run.err
        );
        assert!(!run.err.contains("panicked"), "{}", run.err);
    }
}
