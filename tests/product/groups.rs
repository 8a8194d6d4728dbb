//! Product groups in a schema of the user's own, and their subsets and effectivities in trees and bills.

use express_runtime::{Result, Store};
use expressgen::modules::groups::{self, Group};
use expressgen::modules::{review, solutions};

use crate::support::*;

const SHOP: &str = "SCHEMA shop; USE FROM Product_group_mim;
    ENTITY bolt; size : REAL; END_ENTITY;
    ENTITY remark; about : product_group_membership; END_ENTITY;
    TYPE shop_member = SELECT BASED_ON product_select WITH (bolt); END_TYPE; END_SCHEMA;";

const BOLTS: [u64; 3] = [1, 2, 3];
const EARLY: u64 = 4;
const LATE: u64 = 5;

fn shop(more: &str) -> Store {
    let data = "#1=BOLT(6.);#2=BOLT(8.);#3=BOLT(10.);
        #4=SERIAL_NUMBERED_EFFECTIVITY('early','1','10');#5=SERIAL_NUMBERED_EFFECTIVITY('late','11',$);";
    read(&schema_using_bundled(SHOP), part21("SHOP", &format!("{data}{more}"))).0
}

#[test]
fn a_group_of_own_entities_is_added_changed_and_removed() -> Result<()> {
    let mut store = shop("");
    let before = store.clone();
    let mut group = Group::new("G", "spares").member(BOLTS[0]).member_during(BOLTS[1], [EARLY, LATE]);
    group.context = Some("service".into());
    group.membership_rule = Some("wears".into());
    let added = groups::add(&mut store, &group)?;
    assert_eq!(groups::list(&store)?, [(added, group.clone())]);
    assert_faultless(&store);

    let unchanged = store.clone();
    groups::set(&mut store, added, &group)?;
    assert_eq!(store, unchanged);

    group.members[1].effectivities.remove(0);
    group.members.remove(0);
    (group.id, group.context, group.description) = ("H".into(), None, Some("all".into()));
    groups::set(&mut store, added, &group)?;
    assert_eq!(groups::get(&store, added)?, group);
    assert_faultless(&store);

    groups::remove(&mut store, added)?;
    assert_eq!(store, before);
    Ok(())
}

#[test]
fn members_are_found_through_subsets_at_any_depth_and_around_a_cycle() -> Result<()> {
    let mut store = shop("");
    let innermost = Group::new("innermost", "").member_during(BOLTS[0], [EARLY]);
    let first = groups::add(&mut store, &innermost)?;
    let mut last = groups::add(&mut store, &Group::new("holder", "").member(first).member(BOLTS[1]))?;
    for _ in 0..2000 {
        last = groups::add(&mut store, &Group::new("outer", "").subset(last))?;
    }
    groups::set(&mut store, first, &innermost.subset(last))?;
    assert_eq!(groups::members(&store, last, |_| true)?, [first, BOLTS[1], BOLTS[0]]);
    assert_eq!(groups::members(&store, last, |ranges| ranges.contains(&LATE))?, [first, BOLTS[1]]);
    Ok(())
}

#[test]
fn a_class_makes_a_relationship_a_subset_and_another_role_does_not() -> Result<()> {
    let mut store = shop(
        "#10=PRODUCT_GROUP('a',$);#11=PRODUCT_GROUP('b',$);#12=PRODUCT_GROUP('c',$);
        #13=PRODUCT_GROUP_RELATIONSHIP('',$,#10,#11);#14=PRODUCT_GROUP_RELATIONSHIP('successor',$,#10,#12);
        #15=CLASS('Subset',$);#16=CLASSIFICATION_ROLE('',$);#17=APPLIED_CLASSIFICATION_ASSIGNMENT(#15,#16,(#13));",
    );
    assert_eq!(groups::get(&store, 10)?, Group::new("", "").subset(11));
    groups::set(&mut store, 10, &Group::new("A", "spares"))?;
    assert_eq!([13, 14, 15, 17].map(|name| store.instance(name).is_some()), [false, true, true, false]);
    assert_eq!(shown(&store, 10), "#10=PRODUCT_GROUP('a',$)", "a name that someone chose stays");
    Ok(())
}

/// Groups #10 and #11 share one purpose. Group #12 has two rules.
const SHARING: &str = "#10=PRODUCT_GROUP('a',$);#11=PRODUCT_GROUP('b',$);#12=PRODUCT_GROUP('c',$);
    #13=PRODUCT_GROUP_ATTRIBUTES('',$);#14=PRODUCT_GROUP_ATTRIBUTE_SET(#10,(#13));#15=PRODUCT_GROUP_ATTRIBUTE_SET(#11,(#13));
    #16=PRODUCT_GROUP_PURPOSE('','both');#17=PRODUCT_GROUP_ATTRIBUTE_ASSIGNMENT(#13,(#16));
    #18=PRODUCT_GROUP_RULES('',$);#19=PRODUCT_GROUP_MEMBERSHIP_RULES(#12,(#18));
    #20=PRODUCT_GROUP_RULE('','one');#21=PRODUCT_GROUP_RULE('','two');#22=PRODUCT_GROUP_RULE_ASSIGNMENT(#18,(#20,#21));
    #23=REPRESENTATION_CONTEXT('','');#24=REPRESENTATION('',(#16,#20,#21),#23);";

#[test]
fn what_another_group_shares_stays_and_a_second_rule_is_not_dropped() -> Result<()> {
    let mut store = shop(SHARING);
    groups::set(&mut store, 10, &Group::new("", "own"))?;
    assert_eq!([groups::get(&store, 10)?.purpose, groups::get(&store, 11)?.purpose], ["own", "both"]);

    let error = groups::set(&mut store, 12, &Group::new("C", "")).unwrap_err();
    assert_has(&error.to_string(), &["a further membership_rule, 'two'"]);
    assert!(review(&store).iter().any(|finding| finding.message.contains("a further membership_rule")));

    groups::remove(&mut store, 12)?;
    assert_eq!(shown(&store, 24), "#24=REPRESENTATION('',(#16),#23)");
    groups::remove(&mut store, 11)?;
    groups::remove(&mut store, 10)?;
    assert_eq!(store, shop(""));
    Ok(())
}

#[test]
fn a_call_that_fails_halfway_changes_nothing() -> Result<()> {
    let mut store = shop("");
    let group = groups::add(&mut store, &Group::new("G", "spares").member_during(BOLTS[0], [EARLY]))?;
    let membership = store.instances_of("product_group_membership")?.next().unwrap().name();
    store.insert("remark", [("about", format!("#{membership}").parse()?)])?;
    let before = store.clone();
    let failures = [
        (
            groups::add(&mut store, &Group::new("H", "").member(BOLTS[1]).member(EARLY)).err(),
            "product_select",
        ),
        (groups::add(&mut store, &Group::new("H", "").member(99_u64)).err(), "there is no instance #99"),
        (groups::add(&mut store, &Group::new("H", "").subset(BOLTS[2])).err(), "group"),
        (groups::set(&mut store, group, &Group::new("other", "other")).err(), "is still referred to"),
        (groups::remove(&mut store, group).err(), "is still referred to"),
        (groups::get(&store, BOLTS[0]).err(), "#1 is no product_group"),
        (solutions::list(&store).err(), "needs `USE FROM Alternative_solution_mim;`"),
    ];
    for (error, cause) in failures {
        assert_has(&error.expect(cause).to_string(), &[cause]);
    }
    assert_eq!(store, before);
    Ok(())
}

#[test]
fn a_bill_follows_subsets_and_says_when_a_relationship_is_none() {
    let folder = Folder::of_cases("modules");
    assert_eq!(folder.rows("bom subset.stp --group G", "name quantity"), ["Bolt|2", "Nut|3"]);
    assert_eq!(folder.rows("bom subset.stp --group H", "name"), ["Nut"]);

    let file = folder.read("subset.stp").unwrap();
    folder.write(
        "cycle.stp",
        file.replace("#104=", "#106=PRODUCT_GROUP_RELATIONSHIP('subset',$,#102,#101);#104="),
    );
    assert_eq!(folder.rows("bom cycle.stp --group H", "name"), ["Bolt", "Nut"]);
    folder.write("other.stp", file.replace("'subset'", "'successor'"));
    let bill = folder.expect("bom other.stp --group G", 0, &["its role is 'successor' and not 'subset'"]).out;
    assert!(bill.contains("Bolt") && !bill.contains("Nut"));
}

#[test]
fn a_membership_counts_only_while_it_is_effective() {
    let folder = Folder::of_cases("modules");
    let bill = |flags| folder.rows(&format!("bom effective-membership.stp --group G {flags}"), "name");
    assert_eq!(
        (bill("--serial 50"), bill("--serial 5")),
        (vec!["Bolt".into()], vec!["Bolt".into(), "Nut".into()])
    );
    folder.expect(
        "bom effective-membership.stp --group G",
        0,
        &["Nut", "serial number 1 to 10", "`--serial` chooses"],
    );
    folder.expect("tree effective-membership.stp", 0, &["group G (serial number 1 to 10)"]);
    let rows = folder.run("tree effective-membership.stp --format json").json();
    assert_eq!(rows[2]["group_conditions"][0]["conditions"][0], "serial number 1 to 10");
    assert_eq!(
        folder.run("tree effective-membership.stp --format json --serial 50").json()[2].get("groups"),
        None
    );
}

#[test]
fn a_tree_tells_limits_that_must_all_hold_from_those_of_which_one_must() {
    let folder = Folder::of_cases("modules");
    let file = folder.read("effective-membership.stp").unwrap();
    let with = |more: &str| file.replace("#106=", &format!("#110=LOT_EFFECTIVITY('l','7',#15);{more}#106="));
    folder.write("both.stp", with("#111=APPLIED_EFFECTIVITY_ASSIGNMENT(#110,(#101));"));
    folder.expect("tree both.stp", 0, &["group G (serial number 1 to 10 and lot 7)"]);
    let second =
        "#111=APPLIED_EFFECTIVITY_ASSIGNMENT(#110,(#112));#112=PRODUCT_GROUP_MEMBERSHIP('',$,#101,#11);";
    folder.write("either.stp", with(second));
    folder.expect("tree either.stp", 0, &["group G (serial number 1 to 10 or lot 7)"]);
}

#[test]
fn a_bill_warns_of_a_second_group_of_the_id_and_of_an_end_that_it_cannot_date() {
    let folder = Folder::of_cases("modules");
    let more =
        "#110=PRODUCT_GROUP('G',$);#111=EVENT_OCCURRENCE('launch','',$);#112=DATED_EFFECTIVITY('d',$,#111);
        #113=APPLIED_EFFECTIVITY_ASSIGNMENT(#112,(#104));#104=";
    folder.write("a.stp", folder.read("subset.stp").unwrap().replace("#104=", more));
    folder.expect(
        "bom a.stp --group G --date 2020-01-01",
        0,
        &["#101 has the same id", "bounded by an event"],
    );
}

#[test]
fn a_week_is_whole_and_a_range_that_cannot_be_read_or_cannot_hold_is_told() {
    let folder = Folder::of_cases("modules");
    let day = |day| format!("CALENDAR_DATE(2025,{day},3)");
    let week = "WEEK_OF_YEAR_AND_DAY_DATE(2025,10,$)".to_owned();
    for (start, end, status, said) in [
        (week.clone(), week, 0, "date 2025-03-03 to 2025-03-09"),
        (day(9), day(1), 0, "it ends before it starts"),
        (day(1), "NO_SUCH_DATE(2025)".to_owned(), 0, "no date that this schema knows"),
        (day(1), "ORDINAL_DATE(2025,366)".to_owned(), 1, "no day of the calendar"),
    ] {
        let more = format!(
            "#110={start};#111={end};#112=DATED_EFFECTIVITY('d',#111,#110);
            #113=APPLIED_EFFECTIVITY_ASSIGNMENT(#112,(#101));#104="
        );
        folder.write("a.stp", folder.read("subset.stp").unwrap().replace("#104=", &more));
        folder.expect("tree a.stp", status, &[said]);
    }
}
