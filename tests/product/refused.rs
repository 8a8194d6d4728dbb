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
