use expressgen::gost_r_2_525::*;

fn insert(model: &mut Model, assignment: OrganizationAssignment) {
    let _ = model.insert(assignment);
}

fn main() {}
