//! Valid models of the two ARMs, in which any optional value may be unset and any text empty.

use std::collections::HashMap;

use crate::random::Random;

struct Builder {
    random: Random,
    records: Vec<String>,
    /// The names of the instances of each kind.
    made: HashMap<&'static str, Vec<usize>>,
}

impl Builder {
    /// In `template`, `{t}` is any text, `{u}` one that is unique, `{kind}` an instance, and `{…?}` that or nothing.
    fn fill(&mut self, template: &str) -> String {
        let mut pieces = template.split('{');
        let mut filled = pieces.next().unwrap().to_owned();
        for (hole, rest) in pieces.map(|piece| piece.split_once('}').unwrap()) {
            let is_unset = hole.ends_with('?') && self.random.below(2) == 0;
            let texts = ["''", "'a'", "'b'", "'supplier'", "'it''s'", "'Ж'"];
            filled += &match hole.trim_end_matches('?') {
                _ if is_unset => "$".to_owned(),
                "t" => texts[self.random.below(texts.len())].to_owned(),
                "u" => format!("'u{}'", self.records.len()),
                "rate" => format!("{:.2}", self.random.below(101) as f64 / 100.0),
                "small" => (1 + self.random.below(12)).to_string(),
                kind => format!("#{}", self.made[kind][self.random.below(self.made[kind].len())]),
            };
            filled += rest;
        }
        filled
    }

    fn add(&mut self, kinds: &'static str, template: &str) -> String {
        let record = self.fill(template);
        self.records.push(record);
        kinds.split(' ').for_each(|kind| self.made.entry(kind).or_default().push(self.records.len()));
        format!("#{}", self.records.len())
    }

    /// At least one.
    fn some(&mut self, kinds: &'static str, templates: &[&str]) {
        for _ in 0..=self.random.below(2 * templates.len()) {
            let template = templates[self.random.below(templates.len())];
            self.add(kinds, template);
        }
    }

    fn measures(&mut self) {
        self.some(
            "unit",
            &[
                "LENGTH_UNIT('millimetre',.T.)",
                "MASS_UNIT('kilogram',.T.)",
                "CONTEXT_DEPENDENT_UNIT({u},.F.)",
            ],
        );
        self.add("second", "TIME_UNIT('second',.T.)");
        self.some(
            "value",
            &[
                "VALUE_WITH_UNIT({unit},ANY_NUMBER_VALUE({rate}))",
                "VALUE_WITH_UNIT({unit},ANY_STRING_VALUE({t}))",
            ],
        );
        self.add("duration", "DURATION({second},ANY_NUMBER_VALUE({rate}))");
    }

    fn dates(&mut self) {
        self.some("date moment", &["CALENDAR_DATE(2020,{small},{small})"]);
        self.some("zone", &["TIME_OFFSET({small},{small?},.AHEAD.)", "TIME_OFFSET(0,$,.EXACT.)"]);
        // The MIM lets a time exist only where it is used.
        for template in ["LOCAL_TIME({small},{small},{rate?},{zone})", "LOCAL_TIME({small},$,$,{zone})"] {
            let time = self.add("other", template);
            self.add("moment", &format!("DATE_TIME({{date}},{time})"));
        }
        self.some("moment", &["EVENT({t},{t},{t?},$,$)"]);
        self.some(
            "interval",
            &[
                "TIME_INTERVAL({t},{t},{t?})",
                "TIME_INTERVAL_WITH_BOUNDS({t},{t},{t?},{moment},{moment?},$)",
                "TIME_INTERVAL_WITH_BOUNDS({t},{t},{t?},{moment},$,{duration})",
            ],
        );
    }

    fn products(&mut self) {
        self.some("product member", &["PRODUCT({t},{t?},{t?})"]);
        self.some("version member", &["PRODUCT_VERSION({u},{t?},{product})"]);
    }

    fn views(&mut self) {
        self.some("context", &["VIEW_DEFINITION_CONTEXT({t},{t},{t?})"]);
        self.some("view", &["PRODUCT_VIEW_DEFINITION({t},{t?},{t?},{context},(),{version})"]);
        for entity in ["PHYSICAL_ELEMENT", "FUNCTIONAL_ELEMENT"] {
            let product = self.add("member", &format!("{entity}({{t}},{{t?}},{{t?}})"));
            let version = self.add("member", &format!("{entity}_VERSION({{t}},{{t?}},{product})"));
            self.add("base", &format!("{entity}_DEFINITION({{t}},{{t?}},{{t?}},{{context}},(),{version})"));
        }
        self.add("category", "PRODUCT_CATEGORY({t?},'part',{t?})");
        for _ in 0..=self.random.below(4) {
            self.part();
        }
        self.some("link", &["VIEW_DEFINITION_RELATIONSHIP({t?},{t?},{t?},{view},{base})"]);
    }

    fn part(&mut self) {
        let part = self.add("member", "PART({t},{t?},{t?})");
        self.add("other", &format!("PRODUCT_CATEGORY_ASSIGNMENT({{category}},({part}))"));
        let version = self.add("member", &format!("PART_VERSION({{t}},{{t?}},{part})"));
        let rest = format!("{{t}},{{t?}},{{t?}},{{context}},(),{version}");
        let view = self.add("other", &format!("PART_VIEW_DEFINITION({rest})"));
        let quantity = "VALUE_WITH_UNIT({unit},ANY_NUMBER_VALUE({rate}))";
        let (values, kind) = match self.random.below(4) {
            0 => ("$,$".to_owned(), ""),
            1 => ("$,$".to_owned(), "SINGLE_INSTANCE()"),
            2 => (self.add("other", quantity) + ",$", "QUANTIFIED_INSTANCE()"),
            _ => (self.add("other", quantity) + ",{t}", "SELECTED_INSTANCE()"),
        };
        let occurrence = self.add(
            "occurrence",
            &format!(
                "(DEFINITION_BASED_PART_OCCURRENCE()DEFINITION_BASED_PRODUCT_OCCURRENCE({view})\
             PRODUCT_OCCURRENCE({values})PRODUCT_VIEW_DEFINITION({rest}){kind})"
            ),
        );
        self.add("other", &format!("VIEW_DEFINITION_USAGE({{u}},{{t?}},{{t?}},{{view}},{occurrence})"));
    }

    fn solutions(&mut self) {
        self.some("supplier", &["ORGANIZATION({t?},{t})"]);
        self.some("base", &[
            "ALTERNATIVE_SOLUTION({t},{t?},{base})",
            "TECHNICAL_SOLUTION({t},{t?},{base},{t})",
            "SUPPLIER_SOLUTION({t},{t?},{base},{supplier},{rate?})",
            "(ALTERNATIVE_SOLUTION({t},{t?},{base})SUPPLIER_SOLUTION({supplier},{rate?})TECHNICAL_SOLUTION({t}))",
        ]);
        self.some("other", &["SOLUTION_ELEMENT({base},{occurrence},{t?})"; 3]);
    }

    fn groups(&mut self) {
        self.some("market", &["MARKET({t},{t?})"]);
        self.some(
            "member",
            &["PRODUCT_CONCEPT({u},{t},{t?},{market?})", "PRODUCT_AS_INDIVIDUAL({t},{t?},{t?})"],
        );
        self.some("group member classified effective", &["PRODUCT_GROUP({t},{t?},{t},{t?},{t?})"; 2]);
        self.some("membership effective", &["PRODUCT_GROUP_MEMBERSHIP({member},{group})"; 4]);
        self.some("classified effective", &["PRODUCT_GROUP_RELATIONSHIP({t?},{group},{group},{t?})"]);
        self.some(
            "class",
            &["CLASS({t},{t},{t?})", "CLASS_BY_EXTENSION({t},{t},{t?})", "CLASS_BY_INTENSION({t},{t},{t?})"],
        );
        self.some("other", &["CLASSIFICATION_ASSIGNMENT({class},({classified}),{t?})"]);
        self.some(
            "effectivity",
            &[
                "EFFECTIVITY({t},{t},{t?})",
                "SERIAL_EFFECTIVITY({t},{t},{t?},{t},{t?})",
                "DATED_EFFECTIVITY({t},{t},{t?},{moment},{moment?})",
                "LOT_EFFECTIVITY({t},{t},{t?},{t},{value})",
                "TIME_INTERVAL_EFFECTIVITY({t},{t},{t?},{interval})",
            ],
        );
        self.some("other", &["EFFECTIVITY_ASSIGNMENT({effectivity},{t},({effective}))"]);
        self.some("property", &["ASSIGNED_PROPERTY({t?},{t},{t?},{membership})"]);
        let item = self.add("other", "STRING_REPRESENTATION_ITEM({t},{t})");
        let context = self.add("other", "REPRESENTATION_CONTEXT({t},{t})");
        self.add("representation", &format!("REPRESENTATION({{t?}},{{t}},{{t?}},{context},({item}))"));
        self.some("other", &["PROPERTY_REPRESENTATION({t?},{property},{representation},{t?})"]);
    }
}

fn model(schema: &str, seed: u64, steps: [fn(&mut Builder); 4]) -> String {
    let mut builder = Builder { random: Random::new(seed), records: Vec::new(), made: HashMap::new() };
    steps.iter().for_each(|step| step(&mut builder));
    let records = builder.records.iter().zip(1..).map(|(record, name)| format!("#{name}={record};\n"));
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{}ENDSEC;END-ISO-10303-21;",
        String::from_iter(records)
    )
}

pub fn groups(seed: u64) -> String {
    model("PRODUCT_GROUP_ARM", seed, [Builder::measures, Builder::dates, Builder::products, Builder::groups])
}

pub fn solutions(seed: u64) -> String {
    model(
        "ALTERNATIVE_SOLUTION_ARM",
        seed,
        [Builder::measures, Builder::products, Builder::views, Builder::solutions],
    )
}
