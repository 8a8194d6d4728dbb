//! Generates code from published schemas into scratch crates, and compiles and runs it.

use std::collections::BTreeSet;
use std::process::Command;

use express_codegen::Config;

use crate::*;

/// Runs cargo on a workspace with a crate for each schema and, if given, a program that uses them.
fn cargo(name: &str, schemas: Vec<(&str, Schema)>, program: Option<&str>, arguments: &[&str]) -> String {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR"));
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let write = |path: PathBuf, content: &str| {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        if fs::read_to_string(&path).ok().as_deref() != Some(content) {
            fs::write(path, content).unwrap();
        }
    };
    let manifest = |name: &str| {
        let runtime = repository.join("runtime");
        format!(
            "[package]\nname = {name:?}\nedition = \"2021\"\n[dependencies]\nexpress-runtime = {{ path = {runtime:?} }}\n"
        )
    };
    let folder = scratch.join(name);
    let mut root = manifest(name);
    for (name, schema) in &schemas {
        write(folder.join(name).join("Cargo.toml"), &manifest(name));
        write(
            folder.join(name).join("src/lib.rs"),
            &format!("#![deny(warnings)]\n{}", Config::new().generate(schema).unwrap()),
        );
        root += &format!("{name} = {{ path = {name:?} }}\n");
    }
    write(
        folder.join("Cargo.toml"),
        &format!("{root}[workspace]\n[profile.dev]\ndebug = false\nincremental = false\n"),
    );
    write(folder.join("src/main.rs"), program.unwrap_or("fn main() {}"));
    fs::copy(repository.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo
        .current_dir(&folder)
        .env("CARGO_TARGET_DIR", scratch.join("target"))
        .arg("--quiet")
        .args(arguments)
        .output()
        .unwrap();
    assert!(output.status.success(), "{:.5000}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// These three are built and run by the last test.
const RUN: [&str; 3] = ["ap214e3", "ifc2x3", "ifc4"];

#[test]
#[ignore = "needs the corpus"]
fn long_forms_and_library_roots_compile_without_warnings() {
    let files = files_in("express/long-form", ".exp");
    let stems = files.iter().map(|file| file.file_stem().unwrap().to_str().unwrap());
    let long_forms = stems.filter(|stem| !RUN.contains(stem)).map(|stem| (stem, long_form(stem)));
    let roots = [
        "product_group_arm",
        "product_group_mim",
        "alternative_solution_arm",
        "alternative_solution_mim",
        "product_structure_schema",
        "ap239_product_life_cycle_support_arm",
        "gost_r_2_525_with_modules",
    ];
    let newer = ["ap242e4", "ifc4x3"].map(|stem| {
        (
            stem,
            Loader::new()
                .file(corpus("express/newer").join(format!("{stem}.exp")))
                .load(None)
                .unwrap()
                .schema,
        )
    });
    let schemas: Vec<_> =
        long_forms.chain(newer).chain(roots.map(|root| (root, from_library(root)))).collect();
    assert_eq!(schemas.len() + RUN.len(), 13 + roots.len());
    cargo("compiled", schemas, None, &["check"]);
}

#[test]
#[ignore = "needs the corpus"]
fn generated_bindings_agree_with_the_interpreter() {
    let ifc = |schema| ifc_files(schema).into_iter().map(move |entry| (schema, entry.0));
    let of_ap214 = EXCHANGE_FILES
        .iter()
        .filter(|file| file.1 == "ap214e3")
        .map(|file| (file.1, corpus("p21").join(file.0)));
    let faulty = expectations("verdicts", "ap214e3.exp").into_iter().map(|entry| ("ap214e3", entry.0));
    let files: Vec<_> = of_ap214.chain(faulty).chain(ifc("ifc2x3")).chain(ifc("ifc4")).collect();
    let schemas = RUN.map(|name| (name, interpreted(name)));
    let store = |schema: &str, file: &Path| {
        read(&schemas.iter().find(|entry| entry.0 == schema).unwrap().1, fs::read(file).unwrap()).0
    };

    let assembly = corpus("p21/as1-oc-214.stp");
    let keywords: BTreeSet<_> = store("ap214e3", &assembly)
        .instances()
        .flat_map(|one| one.records())
        .map(|record| record.keyword)
        .collect();
    let camel = |keyword: &String| {
        keyword.split('_').map(|word| word[..1].to_owned() + &word[1..].to_lowercase()).collect::<String>()
    };
    let structs: Vec<_> = keywords.iter().map(camel).collect();
    let program = format!("{}\nstructs!({});", include_str!("driver.rs"), structs.join(" "));

    let mut arguments = vec!["run", "--", assembly.to_str().unwrap()];
    arguments.extend(files.iter().flat_map(|(schema, file)| [*schema, file.to_str().unwrap()]));
    let output =
        cargo("agreement", RUN.map(|name| (name, long_form(name))).into(), Some(&program), &arguments);
    let mut lines = output.lines();
    assert_eq!(lines.next(), Some("6425 instances, 6425 converted, 13 usages"));
    for (schema, file) in &files {
        assert_eq!(lines.next(), Some(format!("{:?}", store(schema, file).validate()).as_str()), "{file:?}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn published_rules_stay_near_the_margin() {
    for name in ["ap214e3", "ap242"] {
        let code = Config::new().generate(&long_form(name)).unwrap();
        let deep = code.lines().filter(|line| line.len() - line.trim_start().len() > 48).count();
        assert!(deep * 500 <= code.lines().count(), "{name}: {deep} lines");
        assert!(code.lines().all(|line| !line.ends_with("cx") || line.contains("///")), "{name}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn most_published_rules_are_typed() {
    for (name, least_per_cent) in [("ifc4", 90), ("ap214e3", 60), ("ap242", 60)] {
        let (typed, all) = typed_rules::count_typed_rules(&Config::new().generate(&long_form(name)).unwrap());
        assert!(all > 500 && 100 * typed >= least_per_cent * all, "{name}: {typed} of {all}");
    }
}

/// Runs a program of one of the crates in `examples/`.
fn example(folder: &str, program: &str, arguments: &[&Path]) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    let output = (cargo.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(folder)))
        .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("target"))
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env("AP214_SCHEMA", corpus("express/long-form/ap214e3.exp"))
        .env("IFC4_SCHEMA", corpus("express/long-form/ifc4.exp"))
        .args(["run", "--quiet", "--bin", program, "--"])
        .args(arguments)
        .output()
        .unwrap();
    assert!(output.status.success(), "{:.5000}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs the corpus"]
fn the_examples_walk_faces_copy_a_part_and_list_walls() {
    let folder = tempfile::tempdir().unwrap();
    let bolt = folder.path().join("bolt.stp");
    let wall = folder.path().join("wall.ifc");
    let said = example("faces", "faces", &[&corpus("p21/as1-oc-214.stp"), Path::new("bolt"), &bolt]);
    assert!(said.starts_with("    28 NURBS\n    25 plane\n"), "{said}");
    let (copy, findings) = read(&interpreted("ap214e3"), fs::read(bolt).unwrap());
    let count = |entity| copy.instances().filter(|instance| instance.is(entity)).count();
    assert_eq!((findings.len(), count("product"), count("manifold_solid_brep")), (0, 1, 1));

    example("walls", "create", &[&wall]);
    assert_eq!(example("walls", "list", &[&wall]), "#13 North\n  Pset_WallCommon.IsExternal = true\n");
    assert!(example("walls", "list", &[&corpus("p21/building-ifc4.ifc")]).starts_with("#2912 "));
}

#[test]
#[ignore = "needs the corpus"]
fn the_example_deletes_a_wall_and_leaves_no_error() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("without.ifc");
    let input = corpus("p21/building-ifc4.ifc");
    assert!(example("walls", "delete", &[&input, &output]).starts_with("#2912: "));
    let schema = interpreted("ifc4");
    let [before, after] = [input, output].map(|path| read(&schema, fs::read(path).unwrap()).0);
    let report = after.validate();
    assert!(report.is_valid() && report.all_rules_ran(), "{report}");
    let count = |store: &express_runtime::Store, entity| store.instances_of(entity).unwrap().count();
    assert_eq!(count(&after, "IfcWall"), count(&before, "IfcWall") - 1);
    for entity in ["IfcSlab", "IfcSpatialElement", "IfcProject"] {
        assert_eq!(count(&after, entity), count(&before, entity), "{entity}");
    }
}
