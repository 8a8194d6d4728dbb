//! IFC2X3, IFC4 and AP214 files, carried with the plans that are shipped for them.

use std::collections::{BTreeMap, BTreeSet};

use express_runtime::{Format, ReadOptions, Source};
use expressgen::migrate::{Migration, Plan};

use crate::*;

/// The Part 21 files of these folders whose header names this schema.
fn files_of(schema: &str, folders: &[&str]) -> Vec<Source> {
    let paths =
        folders.iter().flat_map(|folder| [files_in(folder, ".stp"), files_in(folder, ".ifc")].concat());
    let sources = paths.filter_map(|path| Source::open(&path, &ReadOptions::new()).ok());
    let is_of = |source: &Source| {
        source.schemas().iter().any(|name| express_runtime::Schema::name_in(name) == schema)
    };
    sources.filter(is_of).collect()
}

/// Asserts that the plan settles every value, and counts the files that have each new error.
fn new_errors(plan: &str, [old, new]: [&str; 2], files: &[Source]) -> Vec<String> {
    let loader = |path: &str| Loader::new().file(corpus(&format!("express/{path}.exp")));
    let text = Plan::shipped().find(|(name, _)| *name == plan).unwrap().1;
    let migration = Migration::new(&loader(old), &loader(new), &Plan::parse(plan, text).unwrap()).unwrap();
    assert_eq!(migration.shipped_plan(), Some(plan));
    let mut counts = BTreeMap::<_, usize>::new();
    for source in files {
        let old = source.read(migration.old_schema().clone()).unwrap().0;
        let migrated = migration.attempt(&old).unwrap();
        assert_eq!(migrated.findings.first(), None);
        let again = read(migrated.store.schema(), migrated.store.to_text(Format::Part21).unwrap()).0;
        let violations = migration.new_violations(&old, &again);
        let kinds = violations.errors().map(|error| error.rule.clone().or(error.entity.clone()).unwrap());
        for kind in BTreeSet::from_iter(kinds) {
            *counts.entry(kind).or_default() += 1;
        }
    }
    counts.iter().map(|(kind, count)| format!("{kind} {count}")).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn ifc2x3_files_reach_ifc4() {
    let files = files_of("ifc2x3", &["ifc", "xml", "migrate"]);
    assert_eq!(files.len(), 123);
    let expected = [
        // These two are errors in the old files too, under rules with other labels and texts.
        "ifccompoundplaneanglemeasure.consistentsign 2",
        "ifccompoundplaneanglemeasure.secondsinrange 2",
        // A style with no font, width or colour.
        "ifccurvestyle.identifiablecurvestyle 2",
        // A direction of length zero.
        "ifcdirection.magnitudegreaterzero 1",
        // Two property sets of one name on a storey.
        "ifcobject.uniquepropertysetnames 1",
        // A shape with no placement, which is an error in the old files too.
        "ifcproduct.placementforshaperepresentation 10",
        // A context that gives no dimension and no axes.
        "ifcrepresentationcontext 5",
    ];
    assert_eq!(new_errors("ifc2x3-ifc4", ["long-form/ifc2x3", "long-form/ifc4"], &files), expected);
}

#[test]
#[ignore = "needs the corpus"]
fn ifc4_files_reach_ifc4x3() {
    let files = files_of("ifc4", &["ifc", "p21"]);
    assert_eq!(files.len(), 150);
    assert_eq!(new_errors("ifc4-ifc4x3", ["long-form/ifc4", "newer/ifc4x3"], &files), [""; 0]);
}

#[test]
#[ignore = "needs the corpus"]
fn ap214_exports_reach_ap242() {
    let files = files_of("automotive_design", &["cad", "cad/s1-c5-214", "p21", "verdicts/real"]);
    assert_eq!(files.len(), 29);
    let expected = [
        // Annotations in a plain shape representation.
        "annotation_occurrence.wr2 1",
        // A plain shape representation with geometry, whose kind the file does not give.
        "ap242_subtype_mandatory_shape_representation.wr1 3",
        // A style for a whole representation, where an item is wanted.
        "styled_item.wr3 1",
        "tri_identification_within_product_definition.wr1 1",
    ];
    assert_eq!(new_errors("ap214-ap242", ["long-form/ap214e3", "editions/ap242e3"], &files), expected);
    for edition in ["long-form/ap242", "editions/ap242e2"] {
        let errors = new_errors("ap214-ap242", ["long-form/ap214e3", edition], &files[..3]);
        assert!(!errors.concat().contains("application_protocol"), "{edition}: {errors:?}");
    }
}

/// What the corpus's own files do not have.
#[test]
#[ignore = "needs the corpus"]
fn styles_dates_properties_and_curves_take_their_new_forms() {
    let loader = |name: &str| Loader::new().file(corpus(&format!("express/long-form/{name}.exp")));
    let (name, text) = Plan::shipped().next().unwrap();
    let migration =
        Migration::new(&loader("ifc2x3"), &loader("ifc4"), &Plan::parse(name, text).unwrap()).unwrap();
    let data = "ISO-10303-21;DATA;#1=IFCDOORSTYLE('0000000000000000000001',$,'D',$,$,(#20),$,$,.REVOLVING.,.WOOD.,.T.,.F.);
        #2=IFCCALENDARDATE(9,3,2024);#3=IFCCOORDINATEDUNIVERSALTIMEOFFSET(3,30,.BEHIND.);
        #4=IFCLOCALTIME(7,5,1.25,#3,1);#5=IFCDATEANDTIME(#2,#4);#6=IFCCLASSIFICATION('s','e',#2,'n');
        #7=IFCAPPROVAL($,#5,$,$,$,'a','i');#8=IFCMATERIAL('oak');#9=IFCGENERALMATERIALPROPERTIES(#8,$,$,700.);
        #10=IFCCARTESIANPOINT((0.,0.));#11=IFCBEZIERCURVE(2,(#10,#10,#10,#10,#10),.UNSPECIFIED.,.F.,.F.);
        #12=IFCMONETARYUNIT(.EUR.);#13=IFCTANKTYPE('0000000000000000000002',$,'T',$,$,$,$,$,$,.SECTIONAL.);
        #20=IFCDOORPANELPROPERTIES('0000000000000000000003',$,$,$,$,.SWINGING.,$,.LEFT.,$);
        #21=IFCBOUNDARYNODECONDITION($,-1.,5.,$,$,$,$);#22=IFCPROPERTYREFERENCEVALUE('d',$,$,#2);
        #23=IFCSPACEHEATERTYPE('0000000000000000000004',$,'H',$,$,$,$,$,'x',.PANELRADIATOR.);
        ENDSEC;END-ISO-10303-21;";
    let new = migration.carry(&read(migration.old_schema(), data).0).unwrap();
    let text = new.to_text(Format::Part21).unwrap();
    for record in [
        "#1=IFCDOORTYPE('0000000000000000000001',$,'D',$,$,(#20,#26),$,$,$,.NOTDEFINED.,.REVOLVING.,.T.,$);",
        "#24=IFCPROPERTYSINGLEVALUE('ConstructionType',$,IFCLABEL('WOOD'),$);",
        "#6=IFCCLASSIFICATION('s','e','2024-03-09','n',",
        "#7=IFCAPPROVAL('i','a',$,'2024-03-09T07:05:01.250-02:30',",
        "#9=IFCMATERIALPROPERTIES('GeneralMaterialProperties',$,(#27),#8);",
        "#27=IFCPROPERTYSINGLEVALUE('MassDensity',$,IFCMASSDENSITYMEASURE(700.),$);",
        ".F.,.F.,(3,2,3),(0.,1.,2.),.PIECEWISE_BEZIER_KNOTS.);",
        "#12=IFCMONETARYUNIT('EUR');",
        "#21=IFCBOUNDARYNODECONDITION($,IFCBOOLEAN(.T.),IFCLINEARSTIFFNESSMEASURE(5.),$,",
        "#22=IFCPROPERTYSINGLEVALUE('d',$,IFCDATE('2024-03-09'),$);",
        "'x',.RADIATOR.);",
        "('PredefinedType',$,IFCLABEL('PANELRADIATOR'),$);",
        "'SECTIONAL',.USERDEFINED.);",
    ] {
        assert!(text.contains(record), "{record} in {text}");
    }
}
