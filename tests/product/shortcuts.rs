//! Lowering's shortcuts and planning's passes change no verdict of random rules.

use std::sync::Arc;

use express_runtime::{Kind, Report, Schema, ValidateOptions};
use express_sema::plan::pass_names;
use express_sema::{Loader, LoweringShortcut};

use crate::random_rules;
use crate::support::*;

fn without(text: &str, shortcuts: &[LoweringShortcut], passes: Vec<&'static str>) -> Arc<Schema> {
    let loaded = Loader::new().text("random.exp", text).without_shortcuts(shortcuts).load(None);
    let mut schema = loaded.unwrap_or_else(|errors| panic!("{errors}")).schema;
    schema.skipped_passes = passes;
    express_interpreter::interpret(schema).unwrap()
}

/// The instance, rule and message of each finding.
fn outcomes(report: &Report) -> Vec<(Option<u64>, Option<String>, String)> {
    report.findings().iter().map(|one| (one.instance, one.rule.clone(), one.message.clone())).collect()
}

#[test]
fn random_rules_have_the_verdicts_of_their_plain_form() {
    let options = ValidateOptions::new().report_unknown(true);
    let all_but_order =
        Vec::from_iter(LoweringShortcut::ALL.into_iter().filter(|&one| one != LoweringShortcut::Order));
    let mut totals = [0; 4];
    for seed in 0..std::env::var("EXPRESSGEN_SEEDS").map_or(60, |count| count.parse().unwrap()) {
        let text = random_rules::schema(seed, 12);
        let usual = without(&text, &[], Vec::new());
        let plain = without(&text, &all_but_order, pass_names());
        let in_written_order = without(&text, &LoweringShortcut::ALL, pass_names());
        for data_seed in 0..4 {
            let data = random_rules::data(4 * seed + data_seed, false);
            let [usual, plain, in_written_order] = [&usual, &plain, &in_written_order]
                .map(|schema| read_data(schema, &data).0.validate_with(&options));
            let [expected, found] = [&plain, &usual].map(outcomes);
            let differences: Vec<_> = [(&expected, &found), (&found, &expected)]
                .map(|(these, those)| Vec::from_iter(these.iter().filter(|one| !those.contains(one))))
                .concat();
            assert!(differences.is_empty(), "seed {seed}: {differences:?}\n{text}\n{data}");

            // An operand that comes first may spare one that fails, but never the other way round.
            let failed = in_written_order.errors().filter(|error| error.kind == Kind::Evaluation);
            let failed: Vec<_> = failed.map(|error| (error.instance, error.rule.clone())).collect();
            let [mut expected, mut found] = [&in_written_order, &usual].map(outcomes);
            for all in [&mut expected, &mut found] {
                all.retain(|one| !failed.contains(&(one.0, one.1.clone())));
            }
            assert_eq!(found, expected, "seed {seed}\n{text}\n{data}");

            let rules = usual.rules();
            for (total, count) in
                totals.iter_mut().zip([rules.passed, rules.violated, rules.unknown, rules.failed])
            {
                *total += count;
            }
        }
    }
    assert!(totals.iter().all(|&count| count > 500), "some outcome is hardly tried: {totals:?}");
}
