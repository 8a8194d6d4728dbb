//! Product_group and Alternative_solution.

use express_runtime::{Bindings, Format, Result};
use expressgen::{alternative_solution_arm, alternative_solution_mim, product_group_mim};

use crate::gost::SAMPLE;
use crate::support::*;

/// A supplier solution, #13, for a conceptual element, #7.
const SOLUTION: &str = "
    #1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');
    #3=PRODUCT_DEFINITION_CONTEXT('conceptual definition',#1,'');#4=PRODUCT_DEFINITION_CONTEXT('alternative definition',#1,'');
    #5=PRODUCT('base','',$,(#2));#6=PRODUCT_DEFINITION_FORMATION('',$,#5);#7=PRODUCT_DEFINITION('',$,#6,#3);
    #10=PRODUCT('solution','',$,(#2));#11=PRODUCT_RELATED_PRODUCT_CATEGORY('alternative solution',$,(#10));
    #12=PRODUCT_DEFINITION_FORMATION('1',$,#10);#13=PRODUCT_DEFINITION('',$,#12,#4);#14=NAME_ATTRIBUTE('supplier',#13);
    #15=PRODUCT_DEFINITION_RELATIONSHIP('','solution alternative definition',$,#7,#13);
    #16=ORGANIZATION($,'Works',$);#17=ORGANIZATION_ROLE('supplier');#18=APPLIED_ORGANIZATION_ASSIGNMENT(#16,#17,(#12));";

#[test]
fn each_clause_of_the_global_rules_passes_and_is_violated_alone() {
    let schema = alternative_solution_mim::Bindings::schema();
    assert_eq!(errors(schema, SOLUTION), NONE);
    for (right, wrong, violated) in [
        (
            "#16=",
            "#20=PRODUCT_DEFINITION_FORMATION('2',$,#10);#16=",
            "#20 alternative_solution_requires_solution_definition.wr1",
        ),
        ("'solution alternative definition'", "'other'", "#13 restrict_alternative_definition.wr1"),
        ("ATTRIBUTE('supplier'", "ATTRIBUTE('cheap'", "#13 restrict_alternative_definition.wr2"),
        ("ROLE('supplier')", "ROLE('owner')", "#13 restrict_alternative_definition.wr3"),
        (
            "'conceptual definition'",
            "'part definition'",
            "#15 restrict_product_definitions_for_base_element.wr1",
        ),
        ("'alternative solution'", "'part'", "#13 solution_definition_requires_solution_category.wr1"),
    ] {
        assert_eq!(errors(schema, &SOLUTION.replace(right, wrong)), [violated]);
    }
}

#[test]
fn a_solution_can_be_both_technical_and_supplier() -> Result<()> {
    use alternative_solution_arm::*;
    let (mut model, _) = Model::from_bytes(part21(
        "ALTERNATIVE_SOLUTION_ARM",
        "#1=ALTERNATIVE_SOLUTION('base',$,#1);#2=ORGANIZATION($,'Works');",
    ))?;
    let base = model.find::<AlternativeSolution>(1).unwrap();
    let works = model.find(2).unwrap();
    let both = model.insert_complex(
        Complex::new(SupplierSolution::new("s", base, works)).and(TechnicalSolution::new("s", base, "cast")),
    )?;
    assert_eq!((both.actual_rate(&model)?, model.validate().is_valid()), (1.0, true));
    assert_eq!(model.downcast::<TechnicalSolution>(both).unwrap().description(&model)?, "cast");
    for (rate, violated) in
        [(0.0, vec![]), (1.5, vec!["#3 supplier_solution.wr1"]), (-0.1, vec!["#3 supplier_solution.wr1"])]
    {
        model.update(both, |solution| solution.probability_rate = Some(rate))?;
        assert_eq!(both.actual_rate(&model)?, rate);
        assert_eq!(brief(model.validate().errors()), violated);
    }
    Ok(())
}

#[test]
fn short_names_are_read_and_written_in_full() {
    let (model, findings) =
        product_group_mim::Model::from_bytes(part21("PRODUCT_GROUP_MIM", "#1=PRDGRP('g',$);")).unwrap();
    assert_eq!((shown(&model, 1).as_str(), findings.len()), ("#1=PRODUCT_GROUP('g',$)", 0));
}

#[test]
fn a_group_and_a_solution_are_built_around_a_gost_assembly() -> Result<()> {
    use expressgen::gost_r_2_525_with_modules::*;
    let (mut model, findings) = Model::from_bytes(SAMPLE)?;
    assert!(findings.is_empty() && model.validate().findings().is_empty());
    let jaw = model.iter::<ProductDefinitionFormation>().nth(1).unwrap();

    let group = model.insert(ProductGroup::new("Сменные части"))?;
    model.insert(ProductGroupMembership::new("", group.upcast(), jaw))?;
    let plate = model.iter::<Product>().nth(4).unwrap();
    model.insert(ProductGroupMembership::new("", group.upcast(), plate))?;
    let purpose = model.insert(ProductGroupPurpose::new("purpose", "Заказ запасных частей"))?;
    let context = model.insert(ProductGroupContext::new("context", "Ремонт"))?;
    let rule = model.insert(ProductGroupRule::new("rule", "Изнашивается"))?;
    let texts = model.insert(RepresentationContext::new("", ""))?;
    model.insert(Representation::new("", vec![purpose.upcast(), context.upcast(), rule.upcast()], texts))?;
    let attributes = model.insert(ProductGroupAttributes::new(""))?;
    let rules = model.insert(ProductGroupRules::new(""))?;
    model.insert(ProductGroupAttributeAssignment::new(attributes, vec![purpose.into()]))?;
    model.insert(ProductGroupAttributeAssignment::new(attributes, vec![context.into()]))?;
    model.insert(ProductGroupAttributeSet::new(group, vec![attributes]))?;
    model.insert(ProductGroupRuleAssignment::new(rules, vec![rule]))?;
    model.insert(ProductGroupMembershipRules::new(group, vec![rules]))?;

    let application = model.iter::<ApplicationContext>().next().unwrap();
    let concepts = model.insert(ProductDefinitionContext::new("conceptual definition", application, ""))?;
    let solutions = model.insert(ProductDefinitionContext::new("alternative definition", application, ""))?;
    let base = model.insert(ProductDefinition::new("", jaw, concepts))?;
    let product = model.insert(Product::new(
        "S1",
        "Покупная губка",
        jaw.of_product(&model)?.frame_of_reference(&model)?,
    ))?;
    model.insert(ProductRelatedProductCategory::new("alternative solution", vec![product]))?;
    let version = model.insert(ProductDefinitionFormation::new("1", product))?;
    let solution = model.insert(ProductDefinition::new("", version, solutions))?;
    model.insert(NameAttribute::new("supplier", solution))?;
    model.insert(ProductDefinitionRelationship::new(
        "",
        "solution alternative definition",
        base,
        solution,
    ))?;
    assert_eq!(brief(model.validate().errors()), [format!("{solution} restrict_alternative_definition.wr3")]);
    let (supplier, role) =
        (model.insert(Organization::new("Поставщик"))?, model.insert(OrganizationRole::new("supplier"))?);
    model.insert(AppliedOrganizationAssignment::new(supplier, role, vec![version.into()]))?;

    for format in [Format::Part21, Format::Json] {
        let text = model.to_text(format)?;
        assert_has(&text, &["GOST_R_2_525_WITH_MODULES"]);
        let (again, findings) = Model::from_bytes(text)?;
        assert_eq!((&again, findings.len(), brief(again.validate().findings()).len()), (&model, 0, 0));
    }
    Ok(())
}
