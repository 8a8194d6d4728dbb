//! Makes the large inputs, in the work folder. Each function returns its file's name.

use std::fmt::Write;
use std::process::Command;

use anyhow::Result;

use crate::{Bench, measure};

impl Bench {
    /// A file of the corpus, repeated under fresh names by the tool that lies beside the corpus.
    fn tiled(&self, source: &str, megabytes: f64) -> Result<String> {
        let name = format!("{megabytes}-{source}");
        if !self.work.join(&name).exists() {
            let mut tile = Command::new("python3");
            tile.arg(self.corpus.join("../tools/tile_p21.py")).arg(self.corpus.join("p21").join(source));
            measure::run(tile.arg(megabytes.to_string()).arg(self.work.join(&name)))?;
        }
        Ok(name)
    }

    pub fn cad(&self, megabytes: f64) -> Result<String> {
        self.tiled("as1-oc-214.stp", megabytes)
    }

    pub fn bim(&self, megabytes: f64) -> Result<String> {
        self.tiled("building-ifc4.ifc", megabytes)
    }

    /// A valid GOST structure of ten levels, in which each item is used about five times.
    pub fn gost(&self, usages: usize) -> Result<String> {
        let (width, name) = (usages / 46, format!("gost-{usages}.stp"));
        let mut text = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
            FILE_SCHEMA(('GOST_R_2_525'));\nENDSEC;\nDATA;\n#1=APPLICATION_CONTEXT('a');\n#2=PRODUCT_CONTEXT('',#1,'');\n\
            #3=PRODUCT_DEFINITION_CONTEXT('конструктивная структура',#1,'');\n#4=ESKD_UNIT(*,'Штука','шт.',$);\n\
            #5=MEASURE_WITH_UNIT(COUNT_MEASURE(2.),#4);\n"
            .to_owned();
        let items = 10 * width + 1;
        let definition = |item: usize| 12 + 3 * item;
        for item in 0..items {
            let (product, version, kind) =
                (10 + 3 * item, 11 + 3 * item, if item > 9 * width { "PART" } else { "ASSEMBLY" });
            writeln!(text, "#{product}=ESKD_PRODUCT('АБВГ.{item:06}','Изделие {item}',$,(#2),.{kind}.);")?;
            writeln!(text, "#{version}=ESKD_PRODUCT_DEFINITION_FORMATION('001',$,#{product},.MADE.,.F.);")?;
            writeln!(text, "#{}=PRODUCT_DEFINITION('',$,#{version},#3);", definition(item))?;
        }
        let top = (1..=width).map(|child| (0, child));
        let lower = (0..).map(|turn| {
            let parent = turn % (9 * width);
            (1 + parent, 1 + (parent / width + 1) * width + (parent + 7 * (turn / (9 * width))) % width)
        });
        for (index, (parent, child)) in top.chain(lower).take(usages).enumerate() {
            writeln!(
                text,
                "#{}=(ASSEMBLY_COMPONENT_USAGE($)NEXT_ASSEMBLY_USAGE_OCCURRENCE()PRODUCT_DEFINITION_RELATIONSHIP('{index}','',$,#{},#{})\
                 PRODUCT_DEFINITION_USAGE()QUANTIFIED_ASSEMBLY_COMPONENT_USAGE(#5));",
                definition(items) + index,
                definition(parent),
                definition(child)
            )?;
        }
        std::fs::write(self.work.join(&name), text + "ENDSEC;\nEND-ISO-10303-21;\n")?;
        Ok(name)
    }
}
