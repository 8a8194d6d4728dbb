//! Files of GOST R 2.525 from CAD exports and from other such files, and what differs between two structures.

use crate::support::*;

#[test]
fn occurrences_become_quantities_and_positions() {
    let folder = Folder::with(&[("a.stp", &std::fs::read_to_string("samples/bracket.stp").unwrap())]);
    let notes = [
        "3 items have no version: 001 is taken",
        "1 item has no positions",
        "not carried over: geometry and placements\n",
    ];
    folder.expect("import a.stp -o b.json", 0, &notes);
    folder.expect("validate b.json --strict", 0, &[]);
    assert_eq!(
        folder.rows("tree b.json", "position name quantity occurrence"),
        ["|Кронштейн|1|-", "1|Пластина|1|-", "2|Ребро|2|Ребро левое, Ребро правое"]
    );
    folder.expect("compare a.stp b.json", 0, &[]);
    folder.expect("import a.stp -o a.stp", 2, &["is an input"]);
}

#[test]
fn effectivities_and_parts_in_other_files_come_along() {
    let folder = Folder::of_cases("structure");
    for (file, flags) in [
        ("ap214-effectivity.stp", " --serial 1"),
        ("ap214-effectivity.stp", ""),
        ("external-file.stp", ""),
        ("e3-reference.stp", ""),
        ("same-roots.stp", ""),
    ] {
        folder.expect(&format!("import {file} -o out.stp"), 0, &[]);
        let bill = |file| folder.rows(&format!("bom {file}{flags}"), "name quantity conditions");
        assert_eq!(bill("out.stp"), bill(file), "{file}");
    }
}

#[test]
fn gost_files_are_joined_with_all_that_they_hold() {
    let folder = Folder::of_cases("structure").and_sample();
    folder.expect("import join-a.json join-b.json -o ab.stp", 0, &[]);
    folder.expect("validate ab.stp --strict", 0, &[]);
    assert_eq!(folder.run("tree ab.stp").out, folder.run("tree join-a.json join-b.json").out);
    folder.expect("import join-a.json join-conflict.json -o no.stp", 1, &["disagree"]);
    folder.expect("import join-a.json join-cycle.json -o no.stp", 1, &["cycle"]);

    // A file that is joined with itself, under other names, gains and loses nothing.
    folder.write("again.stp", folder.read("vise.stp").unwrap().replace('#', "#9"));
    folder.expect("import vise.stp again.stp -o one.stp", 0, &[]);
    let instances =
        |file| folder.run(&format!("show {file}")).out.split("instances").nth(1).unwrap().to_owned();
    assert_eq!(instances("one.stp"), instances("vise.stp"));

    folder
        .write("jaw.csv", "Уровень;Обозначение;Наименование;Кол.\n0;ВГДЕ.753714.006;Рукоятка;\n1;Ш.1;Шар;2");
    folder.expect(
        "import vise.stp jaw.csv spreadsheet-1251.csv -o all.json",
        1,
        &["disagree about ВГДЕ.753714.006"],
    );
    folder.expect("import vise.stp spreadsheet-1251.csv -o all.json", 0, &[]);
    assert_eq!(folder.rows("tree all.json", "level").iter().filter(|level| *level == "0").count(), 2);
}

const OLD: &str = "Level,Part No,Name,Rev,Source,Qty\n0,T,Top,A,,\n1,S,Sub,A,,1\n2,P,Pin,A,make,2\n2,Q,Nut,A,,1\n1,R,Rod,A,,1\n1,W,Washer,A,,4";

#[test]
fn compare_tells_what_was_added_removed_moved_and_changed() {
    let new = "Level,Part No,Name,Rev,Source,Qty\n0,T,Top,B,,\n1,S,Sub,A,,1\n2,P,Pin,A,buy,3\n1,Q,Nut,A,,1\n1,R,Rod,C,,1\n1,Z,Cap,A,,1";
    let both = format!(
        "{OLD}\n{}",
        new.split_once('\n').unwrap().1.replace("Sub,A", "Sub,B").replace("Pin,A", "Pin,B")
    );
    let folder = Folder::with(&[("old.csv", OLD), ("new.csv", new), ("both.csv", &both)]);
    let expected = [
        "version|T|-|A|B",
        "source|P|-|made|bought",
        "version|R|-|A|C",
        "quantity|P|S|2 шт.|3 шт.",
        "moved|Q|T|S|T",
        "position|R|T|2|3",
        "removed|W|T|4 шт.|-",
        "added|Z|T|-|1",
    ];
    assert_eq!(folder.rows("compare old.csv new.csv --lang ru", "change id in old new"), expected);
    folder.expect("compare old.csv new.csv --lang ru", 1, &["Было", "перенесено", "покупное"]);
    folder.expect("compare old.csv new.csv --format html", 1, &["<td>moved</td>"]);
    assert_eq!(folder.expect("compare old.csv old.csv", 0, &[]).out, "");
    assert_eq!(
        folder.rows("compare both.csv --old-root T@A --new-root T@B", "change id").len(),
        expected.len() + 2
    );
    folder.expect("compare both.csv", 2, &["--old-root"]);
}
