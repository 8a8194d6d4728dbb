//! The mapping of clause 5.1 of Product_group and Alternative_solution.

use express_runtime::{Format, ReadOptions, Source, Store};
use expressgen::modules::{Mapped, to_arm, to_mim};

use crate::random_arm;
use crate::support::*;

fn source(file: impl Into<Vec<u8>>) -> Source {
    Source::from_bytes(file, &ReadOptions::new()).unwrap()
}

fn written(store: &Store) -> Source {
    source(store.to_text(Format::Part21).unwrap())
}

#[track_caller]
fn faultless(mapped: express_runtime::Result<Mapped>, about: &str) -> Store {
    let Mapped { store, findings, .. } = mapped.unwrap();
    assert!(
        findings.is_empty(),
        "{}\n{about}",
        Vec::from_iter(findings.iter().map(ToString::to_string)).join("\n")
    );
    store
}

/// An instance with those that it refers to in the place of their names.
fn spelled_out(store: &Store, name: u64) -> String {
    let text = shown(store, name);
    let mut pieces = text.split_once('=').unwrap().1.trim_end_matches(';').split('#');
    let start = pieces.next().unwrap().to_owned();
    pieces.fold(start, |start, piece| {
        let (digits, rest) = piece.split_at(piece.find(|c: char| !c.is_ascii_digit()).unwrap());
        start + &spelled_out(store, digits.parse().unwrap()) + rest
    })
}

/// Equal for two models that differ only in the names and the order of their instances.
fn facts(store: &Store) -> Vec<String> {
    let mut facts = Vec::from_iter(store.instances().map(|instance| spelled_out(store, instance.name())));
    facts.sort();
    facts
}

fn arm(source: &Source) -> Store {
    use express_runtime::Bindings;
    source.read(expressgen::modules_arm::Bindings::schema().clone()).unwrap().0
}

#[track_caller]
fn there_and_back(file: &str) -> Store {
    let original = source(file);
    let mim = faultless(to_mim(&original), file);
    assert!(mim.validate().is_valid());
    let before = facts(&arm(&original));
    let after = facts(&faultless(to_arm(&written(&mim)), file));
    let only_in = |these: &[String], those: &[String]| {
        Vec::from_iter(these.iter().filter(|it| !those.contains(it)).cloned())
    };
    assert!(
        before == after,
        "lost: {:#?}\nnew: {:#?}\n{file}",
        only_in(&before, &after),
        only_in(&after, &before)
    );
    mim
}

/// `…` stands for any text.
fn matches(fact: &str, pattern: &str) -> bool {
    let mut pieces = pattern.split('…');
    let start = fact.strip_prefix(pieces.next().unwrap());
    pieces.fold(start, |rest, piece| Some(rest?.split_once(piece)?.1)).is_some()
}

#[track_caller]
fn assert_entries(entries: &[(&str, &str)]) {
    let facts = facts(&there_and_back(include_str!("../cases/modules/arm-every-entry.stp")));
    for (clause, pattern) in entries {
        assert!(facts.iter().any(|fact| matches(fact, pattern)), "{clause}: {pattern}\n{facts:#?}");
    }
}

#[test]
fn each_entry_of_product_group_follows_its_path() {
    assert_entries(&[
        ("5.1.1.1", "PROPERTY_DEFINITION('share',$,…PRODUCT_GROUP_MEMBERSHIP(…PRODUCT('plain'"),
        ("5.1.2.1", "APPLIED_CLASSIFICATION_ASSIGNMENT(CLASS(…'of a group',$),(PRODUCT_GROUP('G1'"),
        (
            "5.1.2.2",
            "APPLIED_CLASSIFICATION_ASSIGNMENT(CLASS(…'of a link',$),(PRODUCT_GROUP_RELATIONSHIP('successor'",
        ),
        (
            "5.1.3.1",
            "APPLIED_EFFECTIVITY_ASSIGNMENT(SERIAL_NUMBERED_EFFECTIVITY('E1','5',$),(PRODUCT_GROUP('G1'",
        ),
        (
            "5.1.3.2",
            "APPLIED_EFFECTIVITY_ASSIGNMENT(SERIAL_NUMBERED_EFFECTIVITY('E1','5',$),(PRODUCT_GROUP_MEMBERSHIP(",
        ),
        (
            "5.1.3.3",
            "APPLIED_EFFECTIVITY_ASSIGNMENT(SERIAL_NUMBERED_EFFECTIVITY('E1','5',$),(PRODUCT_GROUP_RELATIONSHIP(",
        ),
        ("5.1.4", "PRODUCT_GROUP('G2',$)"),
        ("5.1.4.1", "PRODUCT_GROUP('G1','about G1')"),
        ("5.1.4.2", "ID_ATTRIBUTE('G1',PRODUCT_GROUP('G1'"),
        ("5.1.4.3", "PRODUCT_GROUP_MEMBERSHIP_RULES(PRODUCT_GROUP('G1'…(PRODUCT_GROUP_RULES("),
        (
            "5.1.4.3",
            "PRODUCT_GROUP_RULE_ASSIGNMENT(PRODUCT_GROUP_RULES(…(PRODUCT_GROUP_RULE(…'all that wears')",
        ),
        ("5.1.4.4", "PRODUCT_GROUP_ATTRIBUTE_SET(PRODUCT_GROUP('G1'…(PRODUCT_GROUP_ATTRIBUTES("),
        (
            "5.1.4.4",
            "PRODUCT_GROUP_ATTRIBUTE_ASSIGNMENT(PRODUCT_GROUP_ATTRIBUTES(…(PRODUCT_GROUP_CONTEXT(…'service')",
        ),
        (
            "5.1.4.5",
            "PRODUCT_GROUP_ATTRIBUTE_ASSIGNMENT(PRODUCT_GROUP_ATTRIBUTES(…(PRODUCT_GROUP_PURPOSE(…'spares')",
        ),
        (
            "5.1.5, 5.1.5.1, 5.1.5.2",
            "PRODUCT_GROUP_MEMBERSHIP('',$,PRODUCT_GROUP('G1','about G1'),PRODUCT('plain'",
        ),
        ("5.1.5.3", "PRODUCT_GROUP_MEMBERSHIP(…,PRODUCT('serial 7'"),
        ("5.1.5.3", "PRODUCT_RELATED_PRODUCT_CATEGORY('physically realized product',$,(PRODUCT('serial 7'"),
        ("5.1.5.4", "PRODUCT_GROUP_MEMBERSHIP(…,PRODUCT_CONCEPT('concept'"),
        ("5.1.5.5", "PRODUCT_GROUP_MEMBERSHIP('',$,PRODUCT_GROUP('G1','about G1'),PRODUCT_GROUP('G2'"),
        (
            "5.1.5.6, 5.1.5.7",
            "PRODUCT_GROUP_MEMBERSHIP('',$,PRODUCT_GROUP('G2',$),PRODUCT_DEFINITION_FORMATION('v2'",
        ),
        ("5.1.6, 5.1.6.1, 5.1.6.2", "PRODUCT_GROUP_RELATIONSHIP('successor','why',"),
        ("5.1.6.2, unset", "PRODUCT_GROUP_RELATIONSHIP('/NULL',$,"),
        (
            "5.1.6.3, 5.1.6.4",
            "PRODUCT_GROUP_RELATIONSHIP('successor','why',PRODUCT_GROUP('G1'…PRODUCT_GROUP('G2'",
        ),
    ]);
}

#[test]
fn each_entry_of_alternative_solution_follows_its_path() {
    let base = "PRODUCT_DEFINITION_RELATIONSHIP('','solution alternative definition',$,PRODUCT_DEFINITION(";
    let element = "PRODUCT_DEFINITION_USAGE(…'realization',";
    assert_entries(&[
        ("5.1.1, 5.1.1.1", "PRODUCT_RELATED_PRODUCT_CATEGORY('alternative solution',$,(PRODUCT('S1'"),
        (
            "5.1.1.2",
            "PRODUCT_DEFINITION('',$,PRODUCT_DEFINITION_FORMATION('A',$,PRODUCT('S1'…'alternative definition'",
        ),
        ("5.1.1.2, unset", "PRODUCT_DEFINITION_FORMATION('/NULL',…PRODUCT('S2'"),
        ("5.1.1.3", &format!("{base}…PRODUCT('S1'…'alternative definition'…PRODUCT('S3'")),
        ("5.1.1.4", &format!("{base}'functional'…'functional definition'…PRODUCT('S2'")),
        ("5.1.1.5", &format!("{base}'physical'…'conceptual definition'…PRODUCT('S1'")),
        (
            "5.1.2, 5.1.2.1, 5.1.2.5",
            &format!("{element}'fits',…PRODUCT('S1'…PRODUCT_DEFINITION('occurrence'"),
        ),
        ("5.1.2.2", &format!("{element}$,PRODUCT_DEFINITION('functional'…PRODUCT_DEFINITION('occurrence'")),
        ("5.1.2.3", &format!("{element}$,PRODUCT_DEFINITION('physical'…PRODUCT_DEFINITION('occurrence'")),
        (
            "5.1.2.4",
            "PRODUCT_DEFINITION_RELATIONSHIP('','definition usage',$,PRODUCT_DEFINITION('part'…('occurrence'…'part occurrence'",
        ),
        ("5.1.3", "NAME_ATTRIBUTE('supplier',PRODUCT_DEFINITION(…PRODUCT('S3'"),
        (
            "5.1.3.1",
            "APPLIED_ORGANIZATION_ASSIGNMENT(ORGANIZATION($,'Works',$),ORGANIZATION_ROLE('supplier'),(PRODUCT_DEFINITION_FORMATION('B'",
        ),
        (
            "5.1.3.2",
            "PROPERTY_DEFINITION_REPRESENTATION(…PRODUCT('S3'…REPRESENTATION('supplier probability',…RATIO_MEASURE(0.25)…'probability rate'",
        ),
        ("5.1.4", "NAME_ATTRIBUTE('technical',PRODUCT_DEFINITION(…PRODUCT('S2'"),
        ("5.1.4.1", "PRODUCT_DEFINITION_FORMATION('/NULL','forged',PRODUCT('S2'"),
    ]);
}

#[test]
fn random_models_pass_all_rules_and_come_back_equal() {
    for seed in 0..60 {
        there_and_back(&random_arm::groups(seed));
        there_and_back(&random_arm::solutions(seed));
    }
}

#[test]
fn a_file_of_one_module_stays_in_that_module() {
    let folder = Folder::of_cases("modules");
    folder.expect("validate arm-solution-element.stp", 0, &["0 errors"]);
    folder.expect("map arm-solution-element.stp --to mim -o mim.json", 0, &[]);
    folder.expect("validate mim.json", 0, &["(alternative_solution_mim)", " 0 errors"]);
    folder.expect("map mim.json --to arm -o arm.stp", 0, &[]);
    folder.expect("validate arm.stp", 0, &["(alternative_solution_arm): 15 instances, 0 errors"]);
    folder.expect("map arm.stp --to arm -o twice.stp", 2, &["and not the MIM of"]);
}

#[test]
fn valid_mim_data_that_the_arm_forbids_is_reported_and_written_only_if_forced() {
    let folder = Folder::of_cases("modules");
    for (file, said) in [
        ("mim-rate-7.stp", &["supplier_solution.wr1 is violated", "mim-rate-7.stp:19:1"][..]),
        ("mim-group-without-id.stp", &["it has no id", "it has no purpose", "#11 is no product_group"]),
        ("mim-realization-of-definition.stp", &["#52 is no part occurrence", "5.1.2.4"]),
    ] {
        folder.expect(&format!("validate {file}"), 0, &[" 0 errors", "ISO/TS 10303-1"]);
        folder.expect(&format!("validate {file} --strict"), 1, &[]);
        folder.expect(&format!("map {file} --to arm -o arm-{file}"), 1, said);
        assert_eq!(folder.read(&format!("arm-{file}")), None);
        folder.expect(&format!("map {file} --to arm -o arm-{file} --force"), 0, said);
    }
    let forced = folder.read("arm-mim-rate-7.stp").unwrap();
    assert_has(
        &forced,
        &["ALTERNATIVE_SOLUTION('S1','1',", ",7.)TECHNICAL_SOLUTION('gilded')", "SINGLE_INSTANCE()"],
    );
}

#[test]
fn what_has_no_counterpart_is_named() {
    let said = |mapped: Mapped| Vec::from_iter(mapped.findings.iter().map(ToString::to_string)).join("\n");
    let event = "#1=CALENDAR_DATE(2020,1,2);#2=EVENT('e','',$,#1,$);
        #3=PRODUCT_AS_INDIVIDUAL('i',$,$);#4=PRODUCT_AS_REALIZED('1',$,#3);";
    let lost = said(to_mim(&source(part21("MODULES_ARM", event))).unwrap());
    assert_has(
        &lost,
        &["#2 event.actual_start_date: its value has no counterpart", "entity product_as_realized has no"],
    );

    let data = "#1=ORGANIZATION($,'Works','the old one');#2=DOCUMENT_TYPE('drawing');#3=NO_SUCH();";
    let lost = said(to_arm(&source(part21("GOST_R_2_525_WITH_MODULES", data))).unwrap());
    assert_has(
        &lost,
        &["#1 organization.description: its value has no", "#2 document_type: it has no", "#3"],
    );
}

#[test]
fn solutions_that_refine_each_other_are_an_error() {
    let file = include_str!("../cases/modules/mim-rate-7.stp").replace("$,#12,#22)", "$,#22,#22)");
    let findings = to_arm(&source(file)).unwrap().findings;
    assert!(findings.errors().any(|error| error.instance == Some(22) && error.message.contains("needs #22")));
}

#[test]
fn validation_names_what_the_arm_asks() {
    let folder = Folder::of_cases("modules");
    folder.expect("validate mim-rate-7.stp", 0, &["a rate is from 0 to 1, and this is 7", "1 warning"]);
    let lacks = [
        "it has no id, which the ARM requires (ISO/TS 10303-1278, 5.1.4.2)",
        "it has no purpose",
        "3 warnings",
    ];
    folder.expect("validate mim-group-without-id.stp", 0, &lacks);
    folder.write("sound.stp", folder.read("mim-rate-7.stp").unwrap().replace("(7.)", "(0.7)"));
    folder.expect("validate sound.stp --strict", 0, &[]);
}

#[test]
fn a_file_of_the_users_own_schema_is_mapped_but_for_its_own_entities() {
    let folder = Folder::of_cases("modules");
    let said = ["#1 bolt: it has no counterpart", "it needs #1 bolt"];
    folder.expect("map shop.stp --to mim -o mim.stp", 2, &["unknown schema 'SHOP'", "--schema"]);
    folder.expect("map shop.stp --schema shop.exp --to mim -o mim.stp", 1, &said);
    folder.expect("map shop.stp -I . --to mim -o mim.stp --force", 0, &said);
    folder.expect("validate mim.stp --strict", 0, &["(product_group_mim): 8 instances"]);
    folder.expect("map shop.stp -I . --to arm -o arm.stp", 2, &["and not the MIM of"]);

    folder.write(
        "both.exp",
        "SCHEMA both; USE FROM Product_group_arm; USE FROM Alternative_solution_arm; END_SCHEMA;",
    );
    folder.write("both.stp", part21("BOTH", "#1=PRODUCT('with no version',$,$);"));
    folder.expect("map both.stp -I . --to mim -o both-mim.stp", 0, &[]);
    folder.expect("validate both-mim.stp", 0, &["(modules_mim)"]);
    folder.expect("map both-mim.stp --to arm -o both-arm.stp", 0, &[]);
}

#[test]
fn a_value_on_the_way_to_an_attribute_is_not_lost_in_silence() {
    let file = include_str!("../cases/modules/mim-rate-7.stp").replace("('p',$,#22)", "('p','by audit',#22)");
    let findings = to_arm(&source(file)).unwrap().findings;
    assert!(
        findings
            .errors()
            .any(|error| error.instance == Some(40) && error.path.as_deref() == Some("description"))
    );
}

#[test]
fn a_long_chain_of_refinements_is_mapped_from_its_far_end() {
    let start = "#1=PHYSICAL_ELEMENT('h',$,$);#2=PHYSICAL_ELEMENT_VERSION('1',$,#1);
        #3=VIEW_DEFINITION_CONTEXT('m','d',$);#4=PHYSICAL_ELEMENT_DEFINITION('d',$,$,#3,(),#2);";
    let chain =
        (5..3000).rev().map(|name| format!("#{name}=ALTERNATIVE_SOLUTION('s{name}',$,#{});", name - 1));
    let file = part21("ALTERNATIVE_SOLUTION_ARM", &(start.to_owned() + &String::from_iter(chain)));
    let mim = faultless(to_mim(&source(file)), "");
    assert_eq!(faultless(to_arm(&written(&mim)), "").len(), 2999);
}
