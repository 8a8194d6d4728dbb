//! A schema and a file of about the size and the make-up of published ones, for those who have no corpus.

use std::fmt::Write;

use anyhow::Result;

use crate::Bench;
use crate::inputs::{CLOSING, opening};

impl Bench {
    /// With so many further families, each of five entities, a select and a function.
    pub fn stand_in_schema(&self, families: usize) -> Result<String> {
        let mut text = include_str!("stand_in.exp").to_owned();
        for family in 0..families {
            let members = Vec::from_iter((0..4).map(|member| format!("feature_{family}_{member}")));
            writeln!(text, "TYPE feature_{family}_select = SELECT ({}); END_TYPE;", members.join(", "))?;
            writeln!(text, "ENTITY feature_{family} SUBTYPE OF (item); parts : SET OF item; END_ENTITY;")?;
            writeln!(
                text,
                "FUNCTION depth_{family} (x : feature_{family}) : INTEGER; LOCAL n : INTEGER := {family}; END_LOCAL;
                 REPEAT i := 1 TO SIZEOF(x.parts); IF x.parts[i].name = x.name THEN n := n + 1; END_IF; END_REPEAT;
                 RETURN (n); END_FUNCTION;"
            )?;
            for member in members {
                writeln!(
                    text,
                    "ENTITY {member} SUBTYPE OF (feature_{family}); size : length_measure; next : OPTIONAL feature_{family}_select;
                     WHERE wr1 : SIZEOF(QUERY(p <* parts | ('STAND_IN.SPLINE' IN TYPEOF(p)) AND (p.name = '{member}'))) = 1;
                     wr2 : (depth_{family}(SELF) < size) OR (SIZEOF(USEDIN(SELF, 'STAND_IN.FEATURE_{family}.PARTS')) > 0);
                     END_ENTITY;"
                )?;
            }
        }
        let path = self.work.join(format!("stand-in-{families}.exp"));
        std::fs::write(&path, text + "END_SCHEMA;\n")?;
        Ok(path.display().to_string())
    }
}

/// An assembly of eight parts, with some hundred kilobytes of curves.
pub fn file() -> String {
    let mut records = Vec::new();
    let mut add = |record: &str| {
        records.push(format!("#{} = {record};\n", records.len() + 1));
        records.len()
    };
    add("APPLICATION_CONTEXT('')");
    add("PRODUCT_CONTEXT('',#1,'mechanical')");
    add("PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design')");
    let mut assembly = None;
    for part in 0..9 {
        let product = add(&format!("PRODUCT('{part}','part','',(#2))"));
        let version = add(&format!("PRODUCT_DEFINITION_FORMATION('','',#{product})"));
        let definition = add(&format!("PRODUCT_DEFINITION('','',#{version},#3)"));
        if let Some(assembly) = assembly {
            add(&format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('{part}','','',#{assembly},#{definition},$)"));
        }
        assembly.get_or_insert(definition);
    }
    for curve in 0..1000 {
        let mut point = |at: i32| {
            let angle = f64::from(curve * 4 + at);
            add(&format!(
                "CARTESIAN_POINT('',({:.12},{:.12},{curve}.))",
                angle.cos() * 50.0,
                angle.sin() * 50.0
            ))
        };
        let values = format!("3,(#{},#{},#{},#{}),.F.,.UNSPECIFIED.", point(0), point(1), point(2), point(3));
        let path = add(&match curve % 5 {
            0 => format!("( CURVE() ITEM('') RATIONAL_CURVE((1.,0.5,0.5,1.))\n  SPLINE({values}) )"),
            _ => format!("SPLINE('',{values})"),
        });
        let direction = add("DIRECTION('',(0.E+000,2.220446049250E-016,1.))");
        add(&format!("EDGE(#{path},#{direction},.T.)"));
    }
    opening("STAND_IN") + &records.concat() + CLOSING
}
