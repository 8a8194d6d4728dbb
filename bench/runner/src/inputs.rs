//! Makes the large inputs, in the work folder. Each function returns its file's name.

use std::fmt::Write;
use std::process::Command;

use anyhow::Result;

use crate::tile::tile;
use crate::{Bench, measure, stand_in};

pub fn opening(schema: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n"
    )
}

pub const CLOSING: &str = "ENDSEC;\nEND-ISO-10303-21;\n";

impl Bench {
    /// A file of the corpus, or else the stand-in, repeated.
    pub fn tiled(&self, source: &str, megabytes: f64) -> Result<String> {
        let stem = if self.corpus.is_some() { &source.replace('/', "-") } else { "stand-in.stp" };
        let name = format!("{megabytes}-{stem}");
        if !self.work.join(&name).exists() {
            let published =
                self.corpus.as_ref().map(|corpus| std::fs::read(corpus.join(source))).transpose()?;
            tile(&published.unwrap_or_else(|| stand_in::file().into()), megabytes, &self.work.join(&name))?;
        }
        Ok(name)
    }

    pub fn cad(&self, megabytes: f64) -> Result<String> {
        self.tiled("p21/as1-oc-214.stp", megabytes)
    }

    pub fn bim(&self, megabytes: f64) -> Result<String> {
        self.tiled("p21/building-ifc4.ifc", megabytes)
    }

    /// A spreadsheet of three levels. In the `revised` one every tenth quantity differs.
    pub fn sheet(&self, rows: usize, revised: bool) -> Result<String> {
        let name = format!("sheet-{rows}-{revised}.csv");
        let mut text = "Уровень;Обозначение;Наименование;Кол.\n".to_owned();
        for row in 0..rows {
            let level = [0, 1, 2, 3]
                [[row > 0, row % 400 != 1, row % 20 != 2].iter().take_while(|&&holds| holds).count()];
            let item = if level == 3 { format!("Д.{}", row % (rows / 2)) } else { format!("С.{row}") };
            writeln!(text, "{level};{item};Изделие {item};{}", 1 + usize::from(revised && row % 10 == 5))?;
        }
        std::fs::write(self.work.join(&name), text)?;
        Ok(name)
    }

    /// A body with a colour on each face, by the tool that lies beside the corpus.
    pub fn styled_faces(&self, faces: usize) -> Result<String> {
        let name = format!("faces-{faces}.stp");
        let mut make = Command::new("python3");
        make.arg(self.corpus()?.join("../tools/make_styled_faces.py")).arg(faces.to_string());
        measure::run(make.stdout(std::fs::File::create(self.work.join(&name))?))?;
        Ok(name)
    }

    /// An AP214 assembly in which each level uses the next so many times, and maps its shape.
    pub fn assembly(&self, levels: usize, uses: usize) -> Result<String> {
        let mut records = Vec::new();
        let mut add = |record: &str| {
            records.push(format!("#{}={record};\n", records.len() + 1));
            records.len()
        };
        add("APPLICATION_CONTEXT('')");
        add("PRODUCT_CONTEXT('',#1,'mechanical')");
        add("PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design')");
        let mut below = None;
        for level in 0..=levels {
            let product = add(&format!("PRODUCT('{level}','','',(#2))"));
            let version = add(&format!("PRODUCT_DEFINITION_FORMATION('','',#{product})"));
            let definition = add(&format!("PRODUCT_DEFINITION('','',#{version},#3)"));
            let point = add("CARTESIAN_POINT('',(0.,0.,0.))");
            let origin = add(&format!("AXIS2_PLACEMENT_3D('',#{point},$,$)"));
            let mut items = format!("#{origin}");
            if let Some((component, component_origin, component_shape)) = below {
                let map = add(&format!("REPRESENTATION_MAP(#{component_origin},#{component_shape})"));
                for at in 0..uses {
                    let usage = add(&format!(
                        "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{at}','','',#{definition},#{component},$)"
                    ));
                    add(&format!("PRODUCT_DEFINITION_SHAPE('','',#{usage})"));
                    let place = add(&format!("AXIS2_PLACEMENT_3D('',#{point},$,$)"));
                    write!(items, ",#{}", add(&format!("MAPPED_ITEM('',#{map},#{place})")))?;
                }
            }
            let context = add("GEOMETRIC_REPRESENTATION_CONTEXT('','',3)");
            let shape = add(&format!("SHAPE_REPRESENTATION('',({items}),#{context})"));
            let property = add(&format!("PRODUCT_DEFINITION_SHAPE('','',#{definition})"));
            add(&format!("SHAPE_DEFINITION_REPRESENTATION(#{property},#{shape})"));
            below = Some((definition, origin, shape));
        }
        let name = format!("assembly-{levels}-{uses}.stp");
        std::fs::write(self.work.join(&name), opening("AUTOMOTIVE_DESIGN") + &records.concat() + CLOSING)?;
        Ok(name)
    }

    /// Contexts that the GOST profile folds, and an anchor for each.
    pub fn anchored(&self, count: usize) -> Result<String> {
        let mut anchors = String::new();
        let mut data = String::new();
        for at in 0..count {
            let (application, context) = (2 * at + 1, 2 * at + 2);
            writeln!(anchors, "<a{at}>=#{context};")?;
            writeln!(
                data,
                "#{application}=APPLICATION_CONTEXT('{at}');#{context}=PRODUCT_CONTEXT('',#{application},'');"
            )?;
        }
        let opening = opening("GOST_R_2_525").replace("DATA;", &format!("ANCHOR;\n{anchors}ENDSEC;\nDATA;"));
        let name = format!("anchors-{count}.stp");
        std::fs::write(self.work.join(&name), opening + &data + CLOSING)?;
        Ok(name)
    }

    /// A valid GOST structure of ten levels, in which each item is used about five times.
    pub fn gost(&self, usages: usize) -> Result<String> {
        let width = usages / 46;
        let name = format!("gost-{usages}.stp");
        let mut text = opening("GOST_R_2_525")
            + "#1=APPLICATION_CONTEXT('a');\n#2=PRODUCT_CONTEXT('',#1,'');\n\
            #3=PRODUCT_DEFINITION_CONTEXT('конструктивная структура',#1,'');\n#4=ESKD_UNIT(*,'Штука','шт.',$);\n\
            #5=MEASURE_WITH_UNIT(COUNT_MEASURE(2.),#4);\n";
        let items = 10 * width + 1;
        let definition = |item: usize| 12 + 3 * item;
        for item in 0..items {
            let product = 10 + 3 * item;
            let version = 11 + 3 * item;
            let kind = if item > 9 * width { "PART" } else { "ASSEMBLY" };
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
        std::fs::write(self.work.join(&name), text + CLOSING)?;
        Ok(name)
    }
}
