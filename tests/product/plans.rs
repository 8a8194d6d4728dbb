//! Planned rules give the reports of literal ones, in fewer steps.

use std::sync::Arc;

use express_runtime::{Bindings, Report, Schema, ValidateOptions};
use express_sema::Loader;
use express_sema::plan::pass_names;

use crate::golden;
use crate::random::Random;
use crate::support::*;

fn without(passes: &[&'static str]) -> Arc<Schema> {
    let mut schema = Loader::new().file("tests/features/plans.exp").load(None).unwrap().schema;
    schema.skipped_passes = passes.to_vec();
    express_interpreter::interpret(schema).unwrap()
}

/// Nodes, some of them styles, with sheets, frames, links and probes that refer to them. In two
/// graphs of three a node has only later ones as parts, so that there is sharing but no cycle.
fn random_graph(seed: u64) -> String {
    let random = &mut Random::new(seed);
    let nodes = 2 + random.below(10);
    let has_cycles = seed.is_multiple_of(3);
    let node = |random: &mut Random| format!("#{}", 1 + random.below(nodes));
    let mut data = String::new();
    for name in 1..=nodes {
        let first = if has_cycles && random.below(4) == 0 { 1 } else { name + 1 };
        let parts = random.list(3, |random| format!("#{}", first + random.below(nodes + 2 - first)));
        let entity = ["NODE", "STYLE"][random.below(2)];
        let size = random.below(40).min(1 + random.below(3));
        data += &format!("#{name}={entity}({},{});", random.or_unset(size), random.or_unset(parts));
    }
    for name in 0..random.below(14) {
        let items = random.list(3, node);
        let frame = format!("#{}", 200 + random.below(4));
        let title = ["'a'", "'b'", "'c'"][random.below(3)];
        let size = 1 + random.below(3);
        let values = [title.to_owned(), items, frame].map(|value| random.or_unset(value));
        data += &format!(
            "#{}=SHEET({});#{}=FRAME({});",
            100 + name,
            values.join(","),
            200 + name,
            random.or_unset(size)
        );
    }
    for name in 0..random.below(if seed.is_multiple_of(5) { 30 } else { 14 }) {
        // Some graphs have a node with enough links for an index to be made.
        let parent = if seed.is_multiple_of(5) { 1 } else { 1 + random.below(nodes) };
        let ends = [parent, 1 + random.below(nodes)];
        let ends = if has_cycles { ends } else { [ends[0].min(ends[1]), ends[0].max(ends[1]) + 1] };
        let ends = ends.map(|end| random.or_unset(format!("#{end}")));
        let probe = [node(random), random.list(2, node)].map(|value| random.or_unset(value));
        data +=
            &format!("#{}=LINK({});#{}=PROBE({});", 300 + name, ends.join(","), 400 + name, probe.join(","));
    }
    data
}

#[test]
fn planned_and_literal_reports_are_equal_on_random_graphs() {
    let literal = without(&pass_names());
    let mut planned: Vec<_> = pass_names().into_iter().map(|pass| (pass, without(&[pass]))).collect();
    planned
        .extend([("nothing", without(&[])), ("an interpreter", golden::plans::Bindings::schema().clone())]);
    let options = ValidateOptions::new().max_depth(100);
    let mut outcomes = [0; 4];
    for seed in 0..240 {
        let data = random_graph(seed);
        let report = |schema| read_data(schema, &data).0.validate_with(&options);
        let expected = report(&literal);
        for (left_out, schema) in &planned {
            assert_eq!(report(schema), expected, "without {left_out}, seed {seed}: {data}");
        }
        let rules = expected.rules();
        outcomes
            .iter_mut()
            .zip([rules.passed, rules.violated, rules.unknown, rules.failed])
            .for_each(|(sum, n)| *sum += n);
    }
    assert!(outcomes.iter().all(|&count| count > 10), "some outcome is hardly tried: {outcomes:?}");
}

/// A body of `size` faces with a style of its own that each face's style refers to, on `size` sheets
/// with a frame each.
fn styled_body(size: usize) -> String {
    let names =
        |from: usize| (from..from + size).map(|name| format!("#{name}")).collect::<Vec<_>>().join(",");
    let mut data = format!(
        "#1=NODE(3,({}));#2=STYLE(3,(#1));#3=SHEET('main',(#1,{}),#4);#4=FRAME(3);",
        names(10_000),
        names(20_000)
    );
    for at in 0..size {
        let [face, style, other, sheet, frame, link] = [1, 2, 3, 4, 5, 6].map(|kind| kind * 10_000 + at);
        data += &format!(
            "#{face}=STYLE(3,());#{style}=NODE(3,(#{face},#2));#{other}=NODE(2,());\
             #{sheet}=SHEET('{at}',(#{other}),#{frame});#{frame}=FRAME(2);#{link}=LINK(#{other},#{face});"
        );
    }
    data
}

/// Each level uses the next twice, as a part and by a link.
fn ladder(levels: usize) -> String {
    let level = |at: usize| {
        let next = at + 1;
        let left = 10_000 + at;
        let right = 20_000 + at;
        format!("#{at}=NODE(3,(#{left},#{right}));#{left}=NODE(3,(#{next}));#{right}=NODE(3,(#{next}));")
            + &format!("#{}=LINK(#{at},#{next});#{}=LINK(#{at},#{next});", 30_000 + at, 40_000 + at)
    };
    (1..=levels).rev().map(level).collect::<String>()
        + &format!(
            "#{0}=NODE(3,());#50000=SHEET('a',(#1),#50001);#50001=FRAME(3);#50002=PROBE(#{0},());",
            levels + 1
        )
}

/// One node with links to `size` others, each of which is on a sheet of its own.
fn hub(size: usize) -> String {
    let spoke = |at: usize| {
        let [node, link, sheet] = [1, 2, 3].map(|kind| kind * 10_000 + at);
        format!("#{node}=NODE({},());#{link}=LINK(#1,#{node});#{sheet}=SHEET('{at}',(#{node}),#2);", at + 2)
    };
    "#1=NODE(3,());#2=FRAME(3);".to_owned() + &(0..size).map(spoke).collect::<String>()
}

/// An assembly with `size` links to one part, which is itself linked as often from above.
fn nested_uses(size: usize) -> String {
    let links = |at: usize| format!("#{}=LINK(#1,#2);#{}=LINK(#2,#3);", 10_000 + at, 20_000 + at);
    "#1=NODE(3,());#2=NODE(3,());#3=NODE(3,());".to_owned() + &(0..size).map(links).collect::<String>()
}

/// With only the rules whose names start with `wanted`.
fn report(schema: &Arc<Schema>, wanted: &str, data: &str) -> Report {
    let others = schema.rule_names().filter(|name| !name.starts_with(wanted));
    let options = others.fold(ValidateOptions::new().parallel(false), ValidateOptions::skip_rule);
    let report = read_data(schema, data).0.validate_with(&options);
    assert_eq!(report.rules().failed, 0, "{wanted}");
    report
}

#[test]
fn ten_times_the_data_takes_ten_times_the_steps() {
    for schema in [without(&[]), golden::plans::Bindings::schema().clone()] {
        // A path that is a `LIST` is still copied at each level.
        for rule in schema.rule_names().filter(|&rule| rule != "link.short") {
            // Sheets whose items are equal in value must be compared, each with each.
            let makers = if rule == "sheets_differ.by_items" {
                &[ladder, hub][..]
            } else {
                &[styled_body, ladder, hub]
            };
            for make in makers {
                let [few, many] = [30, 300].map(|size| report(&schema, rule, &make(size)).steps());
                assert!(many <= 12 * few, "{rule}: {few} steps, and then {many}");
            }
        }
        let [few, many] = [30, 300].map(|size| report(&schema, "link.acyclic", &nested_uses(size)).steps());
        assert!(many <= 12 * few, "{few} steps, and then {many}");
    }
}

#[test]
fn each_pass_saves_steps() {
    let body = styled_body(60);
    let ladder = ladder(8);
    let hub = hub(60);
    let planned = without(&[]);
    // With the least share of the steps that it must save, in per cent.
    let passes = [
        ("appends", "probe.third", &ladder, 80),
        ("loops", "probe.third", &ladder, 80),
        ("sets", "style.used", &body, 50),
        ("closures", "probe.third", &ladder, 80),
        ("gathers", "node.placed", &body, 80),
        ("searches", "sizes_agree", &body, 80),
        ("visited", "link.acyclic", &ladder, 80),
        ("hoist", "sheets_are_used.sized", &body, 90),
        ("joins", "sheets_are_used.frames", &body, 80),
        ("joins", "sheets_are_used.nodes", &body, 80),
        ("joins", "sheets_are_used.links", &body, 80),
        ("joins", "sheets_are_used.titles", &body, 80),
        ("literals", "link.laid_out", &hub, 80),
        ("shared", "link.laid_out", &hub, 80),
        ("shared", "link.beside_styles", &hub, 80),
        ("joins", "link.only_once", &hub, 80),
        ("joins", "sheets_differ", &hub, 80),
        ("stops", "link.laid_out", &hub, 80),
        ("collections", "link.probed", &hub, 90),
        ("sieves", "link.probed", &hub, 80),
        ("idle", "sheets_differ", &hub, 90),
        ("unused", "sheets_are_used.drafts", &body, 30),
        ("users", "node.placed", &body, 10),
        ("by_type", "sheets_are_used.plain", &body, 50),
        ("counts", "style.used", &body, 80),
        ("direct", "node.placed", &body, 5),
    ];
    for (pass, rule, data, saving) in passes {
        let [with, without] = [&planned, &without(&[pass])].map(|schema| report(schema, rule, data));
        assert_eq!(with, without, "{pass}");
        assert!(
            100 * with.steps() <= (100 - saving) * without.steps(),
            "{pass}: {} of {}",
            with.steps(),
            without.steps()
        );
    }
    // That one saves allocations, which are no steps.
    let others = pass_names().into_iter().filter(|name| passes.iter().all(|pass| pass.0 != *name));
    assert_eq!(Vec::from_iter(others), ["constructors"]);
}

#[test]
fn a_derived_attribute_is_computed_once_for_a_loop_over_it() {
    let schema = schema(
        "ENTITY grid; n : INTEGER; DERIVE cells : LIST OF LIST OF INTEGER := [[1 : n] : n]; WHERE w : is_filled(SELF); END_ENTITY;
         FUNCTION is_filled (g : grid) : BOOLEAN;
           REPEAT i := 1 TO g.n; REPEAT j := 1 TO g.n; IF g.cells[i][j] <> 1 THEN RETURN (FALSE); END_IF; END_REPEAT; END_REPEAT;
           RETURN (TRUE);
         END_FUNCTION;",
    );
    let report = report(&schema, "grid", "#1=GRID(100);");
    assert!(report.rules().passed == 1 && report.steps() < 2 * 100 * 100, "{}", report.steps());
}

#[test]
fn rules_see_instances_that_were_added_since_the_last_run() {
    use golden::plans::{Frame, Model};
    let mut model = Model::new();
    let violations =
        |model: &Model| brief(model.validate().errors()).iter().filter(|one| one.ends_with("frames")).count();
    assert_eq!(violations(&model), 0);
    let frame = model.insert(Frame { size: None }).unwrap();
    assert_eq!(violations(&model), 1);
    model.remove(frame).unwrap();
    assert_eq!(violations(&model), 0);
}

#[test]
fn the_rule_that_is_running_is_named() {
    let schema = schema(
        "ENTITY e; WHERE quick : TRUE; endless : spin(1); END_ENTITY;
         FUNCTION spin (n : INTEGER) : LOGICAL; REPEAT WHILE TRUE; END_REPEAT; END_FUNCTION;",
    );
    let store = read_data(&schema, "#1=E();").0;
    let (sender, names) = std::sync::mpsc::channel();
    let options = ValidateOptions::new().on_running_rule(move |rule| sender.send(rule.to_owned()).unwrap());
    // The budget grows until the run is long enough to be looked at, however fast the machine.
    let name = (20..40).find_map(|power| {
        store.validate_with(&options.clone().max_steps(1 << power));
        names.try_iter().find(|name| name == "e.endless")
    });
    assert!(name.is_some());
}
