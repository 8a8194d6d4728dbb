//! What a finding says, and how a user narrows a report or accepts what is known.

use crate::support::*;

#[test]
fn a_finding_has_its_rules_remark_and_its_text_on_one_line() {
    let schema = schema(
        "ENTITY bolt; size : REAL; code : STRING;
         UNIQUE ur1 : code; -- Codes are not shared.
         WHERE
           -- A bolt has
           -- a size.
           wr1 : ( ( SELF\\
                     bolt.
                     size ) > 0 );
         END_ENTITY;
         -- A kit is small.
         RULE few FOR (bolt); WHERE wr1 : SIZEOF(bolt) < 2; END_RULE;",
    );
    let report = read_data(&schema, "#1=BOLT(0.,'a'); #2=BOLT(1.,'a');").0.validate();
    let said: Vec<_> = report
        .errors()
        .map(|error| (error.remark.as_deref().unwrap(), error.rule_text.as_deref().unwrap()))
        .collect();
    assert_eq!(
        said,
        [
            ("A bolt has a size.", "SELF\\bolt.size > 0"),
            ("Codes are not shared.", "UNIQUE code"),
            ("A kit is small.", "SIZEOF(bolt) < 2")
        ]
    );
}
