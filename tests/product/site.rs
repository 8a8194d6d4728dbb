//! `doc`.

use express_sema::Loader;

use crate::links::dead_links;
use crate::support::*;

fn site(loader: Loader, root: &str) -> Vec<(String, String)> {
    expressgen::doc::site(&loader.embedded(expressgen::SCHEMAS).load(Some(root)).unwrap().schema).unwrap()
}

/// What a reader sees of a page.
fn text_of(files: &[(String, String)], name: &str) -> String {
    let page = &files.iter().find(|file| file.0 == name).unwrap().1;
    let text = Vec::from_iter(
        page.split('<').filter_map(|tag| Some(tag.split_once('>')?.1)).flat_map(str::split_whitespace),
    )
    .join(" ");
    text.replace("&quot;", "\"").replace("&#39;", "'")
}

#[test]
fn no_link_is_dead() {
    let features = std::fs::read_dir("tests/features").unwrap().map(|entry| entry.unwrap().path());
    let features =
        features.map(|path| site(Loader::new().file(&path), path.file_stem().unwrap().to_str().unwrap()));
    for files in
        features.chain(["GOST_R_2_525_with_modules", "Modules_arm"].map(|name| site(Loader::new(), name)))
    {
        let (dead, count) = dead_links(&files);
        assert!(dead.is_empty() && count > 10, "{dead:?}");
    }
}

#[test]
fn an_entitys_page_has_all_that_there_is_to_know() {
    let files = site(Loader::new().file("tests/cases/xml/shop.exp"), "shop");
    assert_has(
        &text_of(&files, "entity.coated_bolt.html"),
        &[
            "A subtype of Bolt and Coated",
            "In Rust it is CoatedBolt",
            "3 Extra OPTIONAL Anything Item extra 4 Size Mm Bolt bolt_size 5 Size Finish Coated coated_size",
            "Kits INVERSE SET [0:?] OF Kit FOR Kit.Items",
            "#1=COATED_BOLT('Name',#2,LABEL('Extra'),1.5,.MATT.);",
            r#""extra": {"type": "label", "value": "Extra"}, "bolt.size": 1.5, "coated.size": ".MATT."}}"#,
            "Referred to by As Item",
        ],
    );
    assert_has(
        &text_of(&files, "entity.item.html"),
        &[
            "Items S[1:?] (INV) Kits S[0:?]",
            "Subtypes Bolt Coated Nameless",
            "Referred to by Item.Spare Kit.Items Mesh.Rows Tag.Tagged In selects and types Anything",
        ],
    );
    assert_has(
        &text_of(&files, "entity.nameless.html"),
        &["(DER) (RT) Name", "#1=NAMELESS(*,", "Item , redeclared in Nameless"],
    );
}

#[test]
fn rules_link_their_names_and_examples_follow_the_profile() {
    let files = site(Loader::new(), "GOST_R_2_525");
    let page = |name: &str| &files.iter().find(|file| file.0 == name).unwrap().1;
    assert_has(
        page("rule.material_requires_quantity.html"),
        &[
            "<a href=\"function.is_material.html\">is_material</a>",
            "<a href=\"entity.quantified_assembly_component_usage.html\">&#39;PRODUCT_STRUCTURE_SCHEMA.",
            "Every usage of a material",
        ],
    );
    assert_has(&text_of(&files, "entity.eskd_unit.html"), &["\"type\": \"context_dependent_unit\""]);
    assert_has(page("entity.make_from_usage_option.html"), &["option.html#quantity\">quantity</a>)"]);
    assert_has(
        &text_of(&files, "entity.eskd_product.html"),
        &["A product, a component or a material", ".PART."],
    );
}

#[test]
fn a_site_replaces_an_earlier_one_and_nothing_else() {
    let folder = Folder::with(&[("own/index.html", "mine"), ("site/notes.html", "mine")]);
    folder.expect("doc Product_group_arm -o site", 0, &["open site"]);
    folder.expect("doc Class_arm -o site", 0, &[]);
    let kept = ["entity.product_group.html", "entity.class.html", "notes.html"]
        .map(|name| folder.read(&format!("site/{name}")).is_some());
    assert_eq!(kept, [false, true, true]);
    folder.expect("doc Class_arm -o own", 2, &["is not replaced"]);
    assert_eq!(folder.read("own/index.html").unwrap(), "mine");
}
