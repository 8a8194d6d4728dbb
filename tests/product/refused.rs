//! The mistakes of a program that the compiler catches.

use crate::support::*;

/// What rustc says of a function with this body.
fn compile(body: &str) -> Run {
    let parameters = "model: &mut Model, document: Ref<Document>, assignment: OrganizationAssignment";
    let program = format!("use expressgen::gost_r_2_525::*; pub fn try_it({parameters}) {{ {body}; }}");
    rustc(&program, "expressgen", &["--edition=2024", "--cap-lints=allow"])
}

#[test]
fn mistakes_do_not_compile() {
    let sound = compile("model.get(document)");
    assert_eq!(sound.status, 0, "{}", sound.err);
    for (mistake, error) in [
        ("model.insert(assignment)", "OrganizationAssignment` is abstract: insert one of its subtypes"),
        ("Organization { id: None, description: None }", "missing field `name`"),
        ("EskdProductSelect::Document(document)", "error[E0599]"),
        ("let _: Ref<Product> = document.upcast()", "expected `Ref<Product>`, found `Ref<Document>`"),
        (
            "ProductDefinitionFormation { id: \"1\".into(), description: None, of_product: document }",
            "expected `Ref<Product>`, found `Ref<Document>`",
        ),
    ] {
        let said = compile(mistake).err;
        assert!(said.contains(error) && said.contains("due to 1 previous error"), "{mistake}: {said}");
    }
}

#[test]
fn a_model_without_the_module_and_a_member_outside_the_select_do_not_compile() {
    let compile = |bindings: &str, body: &str| {
        let program = format!(
            "use expressgen::{bindings}::{{Model, Organization, Product, Ref}}; use expressgen::modules::*; \
             pub fn try_it(model: &mut Model, product: Ref<Product>, works: Ref<Organization>) {{ {body}; }}"
        );
        rustc(&program, "expressgen", &["--edition=2024", "--cap-lints=allow"]).err
    };
    let add = |member| format!("groups::add(model, &groups::Group::new(\"G\", \"\").member({member}))");
    assert_eq!(compile("gost_r_2_525_with_modules", &add("product")), "");
    assert_has(&compile("gost_r_2_525_with_modules", &add("works")), &["is not a member of the select"]);
    assert_has(
        &compile("alternative_solution_mim", "groups::list(&*model)"),
        &["USE FROM Product_group_mim;"],
    );
    assert_has(&compile("gost_r_2_525", "solutions::list(&*model)"), &["USE FROM Alternative_solution_mim;"]);
}
