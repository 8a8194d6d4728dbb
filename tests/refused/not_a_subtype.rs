use expressgen::gost_r_2_525::*;

fn product(document: Ref<Document>) -> Ref<Product> {
    document.upcast()
}

fn main() {}
