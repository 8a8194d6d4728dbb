//! Prints findings on standard error.

use express_runtime::Findings;
pub use express_tools::report::{Listing, RULE_WIDTH, subject};

use crate::outcome::tell_notice;

pub trait Tell {
    fn tell(&self, findings: &Findings);
}

impl Tell for Listing<'_> {
    fn tell(&self, findings: &Findings) {
        tell_notice(&self.notice(findings));
    }
}

pub fn only_warnings(findings: &Findings) -> Findings {
    let mut warnings = Findings::default();
    findings.warnings().for_each(|warning| warnings.push(warning.clone()));
    warnings
}
