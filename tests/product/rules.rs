//! What schemas mean: types, inheritance and rules, in the interpreter and as generated code.

use std::sync::Arc;

use express_runtime::{Bindings, Kind, Schema, ValidateOptions};

use crate::golden;
use crate::support::*;

/// The errors, on which the interpreter and the generated bindings must agree.
fn on_both<B: Bindings>(data: &str) -> Vec<String> {
    let interpreted = feature(B::schema().name());
    assert_eq!(read_data(&interpreted, data).0.validate(), read_data(B::schema(), data).0.validate());
    errors(&interpreted, data)
}

fn both_expressions() -> [Arc<Schema>; 2] {
    [feature("expressions"), golden::expressions::Bindings::schema().clone()]
}

#[test]
fn every_fact_of_the_language_holds() {
    let data = "#1=FACTS((5,$,7),(3,1,3),(1,1,2),(2,1),$,2.,(MM(1.),ANGLE(1.)),#2,#3,#4,#5);#2=POINT(1,2);#3=POINT(1,2);#4=RING(#4);#5=RING(#5);";
    for schema in both_expressions() {
        let store = read_data(&schema, data).0;
        assert_eq!(brief(store.validate().findings()), NONE);
        let facts: Vec<_> = schema.rule_names().filter(|name| name.starts_with("facts.")).collect();
        let passes = |name: &&str| {
            store.validate_with(&ValidateOptions::new().skip_rule(*name)).rules().unknown
                == store.validate().rules().unknown
        };
        assert_eq!(
            facts.iter().copied().filter(|name| !passes(name)).collect::<Vec<_>>(),
            NONE,
            "these are unknown"
        );
        assert_eq!(store.validate().rules().passed, facts.len() as u64);
    }
}

#[test]
fn what_cannot_be_computed_fails_and_is_not_passed() {
    let [interpreted, generated] =
        both_expressions().map(|schema| read_data(&schema, "#1=FAULTS(0);").0.validate());
    assert_eq!(interpreted, generated);
    assert_eq!((generated.rules().failed, generated.rules().passed, generated.is_valid()), (11, 0, false));
    assert!(generated.errors().all(|error| error.kind == Kind::Evaluation));
}

#[test]
fn inheritance() {
    let errors = on_both::<golden::inheritance::Bindings>;
    assert_eq!(errors("#1=FOOT(1,2,3,4);#2=FOOT(1,2,1,3,4);"), ["#2 structure"]);
    assert_eq!(
        errors("#1=DISC();#2=ONE_TRAY(#1,*);#3=(DISC_TRAY()ONE_TRAY()TRAY(#1,*));#4=DISC_TRAY(#1,2);"),
        NONE
    );
    assert_eq!(
        errors("#1=SQUARE();#2=DISC_TRAY(#1,2);#3=ONE_TRAY(#1,$);#4=FLAT();"),
        ["#2 structure", "#3 structure", "#4 subtype"]
    );
    assert_eq!(
        errors("#1=(HEAVY(9.)PAINTED('red')PART('p'));#2=(HEAVY(9.)LIGHT()PART('p'));"),
        ["#2 subtype"]
    );
    assert_eq!(
        errors("#1=(HEAVY(9.)PAINTED('red'));#2=(PART('p')TOP(1));#3=(PART('p')PART('p'));"),
        ["#1 subtype", "#2 subtype", "#3 subtype"]
    );
}

#[test]
fn supertype_expressions_allow_just_the_combinations_of_annex_b() {
    for (constraint, legal) in [
        ("ONEOF (a, b);", "- a b c ac bc"),
        ("a AND b;", "- c ab abc"),
        ("a ANDOR b;", "- a b c ab ac bc abc"),
        ("ONEOF (a, b) AND c;", "- ac bc"),
        ("ONEOF (a AND b, a AND c);", "- ab ac"),
        ("ONEOF (a, b) ANDOR ONEOF (a, c);", "- a b c bc"),
        ("ONEOF (a ANDOR b, c);", "- a b c ab"),
        ("ABSTRACT SUPERTYPE;", "a b c ab ac bc abc"),
        ("TOTAL_OVER (a, b);", "a b ab ac bc abc"),
    ] {
        let subtypes =
            ["a", "b", "c"].map(|name| format!("ENTITY {name} SUBTYPE OF (top); END_ENTITY;")).concat();
        let schema = schema(&format!(
            "ENTITY top; END_ENTITY; {subtypes} SUBTYPE_CONSTRAINT sc FOR top; {constraint} END_SUBTYPE_CONSTRAINT;"
        ));
        let is_legal = |set: &&str| {
            let parts: String =
                set.trim_matches('-').chars().map(|name| format!("{}()", name.to_uppercase())).collect();
            errors(&schema, &format!("#1=({parts}TOP());")).is_empty()
        };
        assert_eq!(
            "- a b c ab ac bc abc".split(' ').filter(is_legal).collect::<Vec<_>>().join(" "),
            legal,
            "{constraint}"
        );
    }
}

#[test]
fn selects() {
    let errors = on_both::<golden::selects::Bindings>;
    assert_eq!(
        errors(
            "#1=PIN();#2=SLOT(#1);#3=SLOT(MM(2.));#4=SLOT(HAND(.CW.));#5=THREAD(.CCW.,.CCW.);#6=GAP(MM(1.));"
        ),
        NONE
    );
    assert_eq!(
        errors("#1=CAP();#2=KNOT(#1,BRANCHES((MM(1.),BRANCHES(()))),PIN_PACK((#3)));#3=DOWEL();"),
        NONE
    );
    assert_eq!(
        errors("#1=SLOT(2.);#2=SLOT(#2);#3=SLOT(BRANCHES(()));#4=THREAD(.UP.,.CW.);#5=PIN();#6=GAP(#5);"),
        [1, 2, 3, 4, 6].map(|name| format!("#{name} structure"))
    );
    assert_eq!(errors("#1=SLOT(POSITIVE_MM(-2.));"), ["#1 positive_mm.above_zero"]);
}

#[test]
fn bounds_widths_and_uniqueness() {
    let good = "#1=TABLE(2,((1.,2.)),(1,$,$,4),('abc','яяя'),(.U.,.U.),\"0FF\",.T.,1);";
    assert_eq!(on_both::<golden::aggregates::Bindings>(good), NONE);
    for (right, wrong, path) in [
        ("(1.,2.)", "(1.)", "cells[1]"),
        ("(1.,2.)", "(1.,$)", "cells[1][2]"),
        ("$,4)", "4)", "legs"),
        ("$,4)", "$,1)", "legs[3]"),
        ("'abc'", "'ab'", "tags[1]"),
        ("'abc'", "'яяя'", "tags[2]"),
        ("(.U.,", "(.T.,.U.,", "flags"),
        ("0FF", "31FF", "key"),
        (",.T.,", ",.U.,", "level"),
        ("TABLE(2,((1.,2.))", "TABLE(2.5,((1.,2.))", "columns"),
    ] {
        let report = read_data(&feature("aggregates"), &good.replace(right, wrong)).0.validate();
        assert_eq!(
            report.errors().map(|error| error.path.as_deref()).collect::<Vec<_>>(),
            [Some(path)],
            "{wrong}"
        );
    }
}

#[test]
fn interfaces() {
    let errors = on_both::<golden::interfaces::Bindings>;
    assert_eq!(errors("#1=SCREW(5,#2);#2=WASHER(5,.ZINC.);#3=KIT((#1),$);#4=WASHER(4,.BARE.);"), NONE);
    assert_eq!(
        errors("#1=WASHER(7,.BARE.);#2=KIT((#1),$);#3=RIVET(1,2);#4=SPANNER();"),
        ["#1 washer.metric", "#2 structure", "#3 structure", "#4 structure"]
    );
}

#[test]
fn a_string_does_not_match_under_a_schema_that_does_not_see_the_name() {
    let schema = load(
        "SCHEMA a; USE FROM b; ENTITY nut; WHERE w1 : 'B.NUT' IN TYPEOF(SELF); w2 : 'NOWHERE.NUT' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;
         SCHEMA b; ENTITY other; END_ENTITY; END_SCHEMA;",
    );
    assert_eq!(errors(&schema, "#1=NUT();"), ["#1 nut.w1"]);
}

#[test]
fn an_item_may_be_named_like_an_entity() {
    for item in ["form.ring", "ring"] {
        let schema = schema(&format!(
            "TYPE form = ENUMERATION OF (ring, rod); END_TYPE; ENTITY ring; f : form; WHERE w1 : f = {item}; END_ENTITY;"
        ));
        assert_eq!(errors(&schema, "#1=RING(.ROD.);#2=RING(.RING.);"), ["#1 ring.w1"]);
    }
}

#[test]
fn usedin_and_query_see_into_a_select_of_a_named_set() {
    let schema = schema(
        "TYPE pin_pack = SET OF pin; END_TYPE; TYPE load = SELECT (pin_pack, pin); END_TYPE;
         ENTITY pin; WHERE used : SIZEOF(USEDIN(SELF, 'S.BOARD.PINS')) = 1; END_ENTITY;
         ENTITY board; pins : load; WHERE two : SIZEOF(QUERY(p <* pins | TRUE)) = 2; END_ENTITY;",
    );
    assert_eq!(
        errors(
            &schema,
            "#1=PIN();#2=PIN();#3=PIN();#4=PIN();#5=BOARD(PIN_PACK((#1,#2)));#6=BOARD(PIN_PACK((#3)));"
        ),
        ["#4 pin.used", "#6 board.two"]
    );
}

#[test]
fn an_unset_result_is_unknown_and_not_violated() {
    let schema = schema(
        "ENTITY e; xs : OPTIONAL LIST OF INTEGER; WHERE w1 : nothing(1); w2 : SIZEOF(QUERY(x <* xs | x < 0)) = 0; END_ENTITY;
         FUNCTION nothing (n : INTEGER) : LOGICAL; RETURN (?); END_FUNCTION;",
    );
    let report = read_data(&schema, "#1=E($);").0.validate();
    assert_eq!((report.rules().unknown, report.rules().passed, report.is_valid()), (2, 0, true));
}

#[test]
fn typeof_has_the_selects() {
    let schema = schema(
        "TYPE fixing = SELECT (nut); END_TYPE; TYPE stock = SELECT (fixing, lid); END_TYPE;
         ENTITY nut; WHERE w : TYPEOF(SELF) = ['S.NUT', 'S.FIXING', 'S.STOCK']; END_ENTITY;
         ENTITY lid; WHERE w : 'S.FIXING' IN TYPEOF(SELF); END_ENTITY;",
    );
    assert_eq!(errors(&schema, "#1=NUT();#2=LID();"), ["#2 lid.w"]);
}

#[test]
fn a_value_needs_one_lawful_way_into_a_select() {
    let schema = schema(
        "ENTITY e; n : INTEGER; END_ENTITY; ENTITY holder; it : either; END_ENTITY; TYPE either = SELECT (low, high); END_TYPE;
         TYPE low = SELECT (e); WHERE w : SELF.n < 3; END_TYPE; TYPE high = SELECT (e); WHERE w : SELF.n > 7; END_TYPE;",
    );
    assert_eq!(
        errors(&schema, "#1=E(1);#2=E(5);#3=E(9);#4=HOLDER(#1);#5=HOLDER(#2);#6=HOLDER(#3);"),
        ["#5 low.w"]
    );
}

#[test]
fn unique_is_joint_and_spans_subtypes() {
    let schema = schema(
        "ENTITY paper; code : STRING; rev : OPTIONAL INTEGER; UNIQUE u1 : code, rev; END_ENTITY;
         ENTITY sheet SUBTYPE OF (paper); END_ENTITY; ENTITY cover SUBTYPE OF (paper); END_ENTITY;",
    );
    let report = read_data(
        &schema,
        "#1=SHEET('k',1);#2=SHEET('k',2);#3=COVER('k',1);#4=SHEET('k',$);#5=SHEET('k',$);",
    )
    .0
    .validate();
    assert_eq!((brief(report.errors()), report.rules().unknown), (vec!["#3 paper.u1".to_owned()], 2));
    assert_has(&report.findings()[0].message, &["#1"]);
}

#[test]
fn a_single_inverse_needs_exactly_one() {
    let data = "#1=WHEEL();#2=WHEEL();#3=WHEEL();#4=AXLE(#2);#5=AXLE(#3);#6=AXLE(#3);";
    assert_eq!(on_both::<golden::derivations::Bindings>(data), ["#1 wheel.mount", "#3 wheel.mount"]);
}

#[test]
fn a_finding_has_all_that_a_person_needs() {
    let report =
        read_data(&feature("constraints"), "\n#7=CRATE((KG(1.),CODE('a'),KG(-2.),KG(3.)));").0.validate();
    let finding = report.errors().next().unwrap();
    assert_eq!(finding.to_string(), "error at line 3: #7 crate.loads[3]: kg.not_negative is violated");
    assert_eq!((finding.kind, finding.rule_text.as_deref()), (Kind::Where, Some("SELF >= 0")));
}

#[test]
fn rules_that_were_not_generated_are_not_passed() {
    let data = "#1=COVER('9',-1.,(#1));#2=CRATE((#1));";
    let without = read_data(golden::no_rules::Bindings::schema(), data).0.validate();
    assert!(
        without.rules().skipped > 0
            && without.rules().violated == 0
            && brief(without.warnings()) == ["evaluation"]
    );
    let (only, _) = golden::only::Model::from_bytes(part21("CONSTRAINTS", data)).unwrap();
    assert!(
        brief(only.validate().errors()).contains(&"#1 part.not_in_itself".to_owned())
            && only.validate().rules().skipped > 0
    );
    assert_has(&only.to_text(express_runtime::Format::Part21).unwrap(), &["#2=CRATE((#1));"]);
}

const RUNAWAYS: &str = "
    ENTITY e; n : INTEGER; WHERE recursion : deeper(n) > 0; loop : spin(n) > 0; growth : grow(n) > 0; nesting : wrap(n) > 0;
      text : double(n) > 0; sound : n > 1; END_ENTITY;
    FUNCTION deeper (n : INTEGER) : INTEGER; RETURN (deeper(n + 1) + deeper(n + 2)); END_FUNCTION;
    FUNCTION spin (n : INTEGER) : INTEGER; REPEAT WHILE TRUE; END_REPEAT; RETURN (1); END_FUNCTION;
    FUNCTION grow (n : INTEGER) : INTEGER; LOCAL l : LIST OF INTEGER := [n]; END_LOCAL; REPEAT; l := l + l; END_REPEAT; END_FUNCTION;
    FUNCTION wrap (n : INTEGER) : INTEGER; LOCAL g : GENERIC := n; END_LOCAL; REPEAT; g := [g, g]; END_REPEAT; END_FUNCTION;
    FUNCTION double (n : INTEGER) : INTEGER; LOCAL s : STRING := 'x'; END_LOCAL; REPEAT; s := s + s; END_REPEAT; END_FUNCTION;";

#[test]
fn runaway_rules_end_in_findings_and_the_others_still_run() {
    let data: String = (1..=1200).map(|name| format!("#{name}=E({name});")).collect();
    let report =
        read_data(&schema(RUNAWAYS), &data).0.validate_with(&ValidateOptions::new().max_steps(3_000_000));
    assert_eq!((report.rules().failed, report.rules().passed, report.rules().violated), (6000, 1199, 1));
    assert_eq!(report.errors().count(), 6, "each runaway rule once, and the violation");
    let messages: String = report.errors().map(|error| error.message.clone()).collect();
    assert_has(
        &messages,
        &["deeper than the budget of 20000", "3000000 steps", "elements", "nested more than"],
    );
}

#[test]
fn a_global_rule_that_fails_in_each_of_its_parts_is_reported_once() {
    let schema = schema(
        "ENTITY e; n : INTEGER; END_ENTITY;
         RULE r FOR (e); WHERE zero : SIZEOF(QUERY(x <* e | 1 / x.n > 0)) = 0;
           long : SIZEOF(QUERY(x <* e | SIZEOF([1 : 2000 + x.n]) = 0)) = 0; END_RULE;",
    );
    let data: String = (1..=4000).map(|name| format!("#{name}=E(0);")).collect();
    let report = read_data(&schema, &data).0.validate_with(&ValidateOptions::new().max_steps(20_000));
    assert_eq!(
        Vec::from_iter(report.errors().filter_map(|error| error.rule.as_deref())),
        ["r.zero", "r.long"]
    );
}

#[test]
fn budgets_can_be_raised_and_lowered() {
    let schema = schema(
        "ENTITY e; WHERE w : down(100); END_ENTITY; FUNCTION down (n : INTEGER) : LOGICAL; RETURN ((n = 0) OR down(n - 1)); END_FUNCTION;",
    );
    let store = read_data(&schema, "#1=E();").0;
    let is_valid = |options: ValidateOptions| store.validate_with(&options).is_valid();
    assert!(is_valid(ValidateOptions::new().max_depth(101).max_steps(101)));
    assert!(
        !is_valid(ValidateOptions::new().max_depth(100)) && !is_valid(ValidateOptions::new().max_steps(100))
    );
}

#[test]
fn long_chains_compare_without_overflowing_the_stack() {
    let schema = schema(
        "ENTITY link; next : link; END_ENTITY; ENTITY both; a, b : link; WHERE w : a <> b; END_ENTITY;",
    );
    let chain = |first: usize| {
        (0..20_000)
            .map(|at| format!("#{}=LINK(#{});", first + at, first + (at + 1) % 20_000))
            .collect::<String>()
    };
    assert_eq!(
        errors(&schema, &format!("#1=BOTH(#10,#30010);{}{}", chain(10), chain(30_010))),
        ["#1 both.w"]
    );
}

#[test]
fn a_global_rule_that_threads_share_counts_once_and_names_each_offender() {
    let schema = schema(
        "ENTITY e; n : INTEGER; END_ENTITY; RULE r FOR (e); WHERE w : SIZEOF(QUERY(x <* e | x.n MOD 2500 = 0)) = 0; END_RULE;",
    );
    let report =
        read_data(&schema, &(1..=5000).map(|name| format!("#{name}=E({name});")).collect::<String>())
            .0
            .validate();
    assert_eq!(
        (brief(report.errors()), report.rules().violated, report.rules().passed),
        (vec!["#2500 r.w".to_owned(), "#5000 r.w".to_owned()], 1, 0)
    );
}

#[test]
fn a_redeclared_attribute_keeps_the_rules_of_its_first_type() {
    let schema = schema(
        r"ENTITY p; n : INTEGER; END_ENTITY; ENTITY q; END_ENTITY; TYPE e = SELECT (p, q); WHERE w : SELF.n > 0; END_TYPE;
          TYPE txt = STRING; END_TYPE; ENTITY a; x : e; y : NUMBER; END_ENTITY;
          ENTITY b SUBTYPE OF (a); SELF\a.x : p; SELF\a.y : REAL; END_ENTITY;",
    );
    let count = |data| errors(&schema, data).len();
    assert_eq!(
        ["#1=P(1);#2=B(#1,1.);", "#1=P(-1);#2=B(#1,1.);", "#1=P(1);#2=B(#1,TXT(1.));"].map(count),
        [0, 1, 1]
    );
}

#[test]
fn a_list_that_a_select_holds_is_one_element() {
    let schema = schema(
        "TYPE pr = LIST OF INTEGER; END_TYPE; TYPE n = INTEGER; END_TYPE; TYPE e = SELECT (pr, n); END_TYPE;
         ENTITY a; l, m : SET OF e; x : e; WHERE less : SIZEOF(l - m) = 1; more : SIZEOF(l + x) = 3; END_ENTITY;",
    );
    assert_eq!(
        errors(&schema, "#1=A((PR((1)),N(3)),(N(3)),PR((5,6,7)));#2=A((N(3),PR((1))),(N(3)),PR((5,6)));"),
        NONE
    );
}

#[test]
fn an_attribute_does_not_hide_the_enumeration_of_its_name() {
    let schema = schema(
        "TYPE c = ENUMERATION OF (red, blue); END_TYPE; ENTITY a; c : LIST OF c; WHERE w : c[1] = c.red; END_ENTITY;",
    );
    assert_eq!(["#1=A((.RED.));", "#1=A((.BLUE.));"].map(|data| errors(&schema, data).len()), [0, 1]);
}

#[test]
fn shared_instances_are_compared_once() {
    let schema =
        schema("ENTITY n; l, r : n; END_ENTITY; ENTITY both; a, b : n; WHERE w : a = b; END_ENTITY;");
    let chain = |from: u32| {
        (from..=from + 60)
            .map(|at| format!("#{at}=N(#{0},#{0});", (at + 1).min(from + 60)))
            .collect::<String>()
    };
    assert_eq!(errors(&schema, &format!("{}{}#1=BOTH(#100,#200);", chain(100), chain(200))), NONE);
}
