use expressgen::gost_r_2_525::*;

fn main() {
    let _ = Organization { id: None, description: None };
}
