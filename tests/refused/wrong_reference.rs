use expressgen::gost_r_2_525::*;

fn version(document: Ref<Document>) -> ProductDefinitionFormation {
    ProductDefinitionFormation { id: "001".into(), description: None, of_product: document }
}

fn main() {}
