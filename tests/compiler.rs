//! A fault of rustc 1.95 (rust-lang/rust#158206), and a search for it in what that compiler makes of our code.
//!
//! When it optimises, `SimplifyComparisonIntegral` turns `let found = a == b; if found` into a jump on `a` and drops
//! `found`, although something else may read it. The optimised MIR then reads a `bool` that nothing has set.

use std::collections::HashSet;
use std::fs;
use std::process::Command;

/// Prints how far `open` has moved, which should be 1.
const PROGRAM: &str = r#"
struct Parser<'t> { text: &'t [u8], at: usize }
impl Parser<'_> {
    #[inline(never)]
    fn peek(&mut self) -> u8 { self.text.get(self.at).copied().unwrap_or(0) }
    #[inline]
    fn eat(&mut self, byte: u8) -> bool { let found = self.peek() == byte; ADVANCE; found }
    #[inline(never)]
    fn open(&mut self) -> Result<(), String> { if self.eat(b'(') { Ok(()) } else { Err(self.at.to_string()) } }
}
fn main() {
    let mut parser = Parser { text: std::hint::black_box(b"(("), at: 0 };
    parser.open().unwrap();
    print!("{}", parser.at);
}
"#;

/// The numbers of the locals, `_12`, that a piece of MIR names.
fn locals(text: &str) -> impl Iterator<Item = u32> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter_map(|word| word.strip_prefix('_')?.parse().ok())
}

/// The heads of the functions that read a `bool` which they never set.
fn miscompiled_functions(mir: &str) -> Vec<&str> {
    let is_miscompiled = |function: &&str| {
        let mut unset = HashSet::new();
        let mut read = HashSet::new();
        for line in function.lines().map(str::trim) {
            if line.starts_with("let ") && line.ends_with(": bool;") {
                unset.extend(locals(line).next());
            } else if let Some(("", rest)) = line.split_once('_')
                && let Some(Ok(assigned)) = rest.split_once(" = ").map(|(number, _)| number.parse())
            {
                unset.remove(&assigned);
            }
            for operand in line.split("copy ").skip(1).chain(line.split("move ").skip(1)) {
                read.extend(locals(operand).next().filter(|_| operand.starts_with('_')));
            }
        }
        !unset.is_disjoint(&read)
    };
    mir.split("\nfn ").skip(1).filter(is_miscompiled).filter_map(|function| function.lines().next()).collect()
}

/// What the optimised program prints, and whether the search finds the fault in it.
fn compile_and_run(advance: &str) -> (String, bool) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("eat.rs"), PROGRAM.replace("ADVANCE", advance)).unwrap();
    let mut rustc = Command::new("rustc");
    rustc.args(["-O", "--emit=mir,link", "--out-dir"]).arg(folder.path()).arg(folder.path().join("eat.rs"));
    assert!(rustc.status().unwrap().success());
    let printed = Command::new(folder.path().join("eat")).output().unwrap().stdout;
    let mir = fs::read_to_string(folder.path().join("eat.mir")).unwrap();
    (String::from_utf8(printed).unwrap(), !miscompiled_functions(&mir).is_empty())
}

#[test]
fn rustc_1_95_miscompiles_adding_a_comparison_that_a_caller_branches_on() {
    assert_eq!(compile_and_run("if found { self.at += 1 }"), ("1".to_owned(), false));

    let (printed, is_found) = compile_and_run("self.at += usize::from(found)");
    assert!(printed == "1" || is_found, "the search misses a miscompilation");
    let version = Command::new("rustc").arg("--version").output().unwrap().stdout;
    if version.starts_with(b"rustc 1.95.0") {
        assert!(is_found && printed != "1");
    }
}

#[test]
#[ignore = "compiles the command and all that it depends on once more"]
fn no_crate_of_the_command_has_that_fault() {
    let target = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["check", "--quiet", "--release", "--target-dir"]).arg(target.path());
    // The fault comes before LLVM, whose passes would only take time.
    assert!(cargo.env("RUSTFLAGS", "--emit=mir -Cno-prepopulate-passes").status().unwrap().success());

    let files = fs::read_dir(target.path().join("release/deps")).unwrap().map(|entry| entry.unwrap().path());
    let files = Vec::from_iter(files.filter(|path| path.extension().is_some_and(|ending| ending == "mir")));
    assert!(files.iter().any(|path| path.to_string_lossy().contains("express_runtime-")));
    let mut found = Vec::new();
    for file in files {
        let mir = fs::read_to_string(&file).unwrap();
        found.extend(miscompiled_functions(&mir).iter().map(|head| format!("{}: {head}", file.display())));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}
