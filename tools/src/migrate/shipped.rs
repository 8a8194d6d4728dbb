//! The plans that come with the crate.

use super::Plan;

struct Shipped {
    name: &'static str,
    /// The name of the old schema.
    from: &'static str,
    /// How the name of the new schema starts, which leaves room for its revisions.
    to: &'static str,
    text: &'static str,
}

const SHIPPED: [Shipped; 3] = [
    Shipped { name: "ifc2x3-ifc4", from: "ifc2x3", to: "ifc4", text: include_str!("plans/ifc2x3-ifc4.toml") },
    Shipped { name: "ifc4-ifc4x3", from: "ifc4", to: "ifc4x3", text: include_str!("plans/ifc4-ifc4x3.toml") },
    Shipped {
        name: "ap214-ap242",
        from: "automotive_design",
        to: "ap242",
        text: include_str!("plans/ap214-ap242.toml"),
    },
];

impl Plan {
    /// The name and the text of each plan that comes with the crate, such as `ifc2x3-ifc4`.
    pub fn shipped() -> impl Iterator<Item = (&'static str, &'static str)> {
        SHIPPED.iter().map(|plan| (plan.name, plan.text))
    }
}

/// The name of the plan between two schemas, if there is one.
pub(super) fn fitting(old: &str, new: &str) -> Option<&'static str> {
    let is_revision = |name: &str, of| {
        name.strip_prefix(of).is_some_and(|rest: &str| rest.is_empty() || rest.starts_with('_'))
    };
    SHIPPED.iter().find(|plan| is_revision(old, plan.from) && is_revision(new, plan.to)).map(|plan| plan.name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plan_fits_only_its_own_two_schemas() {
        assert_eq!(fitting("ifc4", "ifc4x3_add2"), Some("ifc4-ifc4x3"));
        assert_eq!(fitting("ifc2x3", "ifc4"), Some("ifc2x3-ifc4"));
        assert_eq!([fitting("ifc2x3", "ifc4x3_add2"), fitting("ifc4x3", "ifc4")], [None, None]);
    }

    #[test]
    fn each_is_a_plan() {
        for (name, text) in Plan::shipped() {
            assert!(!Plan::parse(name, text).unwrap().cases.is_empty(), "{name}");
        }
    }
}
