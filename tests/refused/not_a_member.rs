use expressgen::gost_r_2_525::*;

fn assigned(document: Ref<Document>) -> EskdProductSelect {
    EskdProductSelect::Document(document)
}

fn main() {}
