use std::fmt;

use express_runtime::{Parameter, Result};

use crate::gost_r_2_525::*;

/// What people call a piece. 796 is its code in the Russian classifier of units.
const PIECES: [&str; 10] = ["шт", "штука", "796", "pc", "pcs", "piece", "pieces", "ea", "each", "parts"];

/// How much of an item is used.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    /// The number; `None` if the quantity is given in words.
    pub value: Option<f64>,
    /// Those words, such as "as required".
    pub words: Option<String>,
    /// The unit's designation, or else its name. `None` for a usage with no quantity: one piece.
    pub unit: Option<String>,
}

impl Quantity {
    pub(super) const ONE: Quantity = Quantity { value: Some(1.0), words: None, unit: None };

    pub(super) fn of(model: &Model, measure: Ref<MeasureWithUnit>) -> Result<Quantity> {
        // Typed first, for its error; then untyped, since all 42 members of the select are alike here.
        measure.value_component(model)?;
        let (value, words) = match model.inspect(measure)?.attribute("value_component") {
            Some(Parameter::Typed(_, value)) => (value.as_f64(), value.as_str().map(str::to_owned)),
            _ => (None, None),
        };
        let unit = match measure.unit_component(model)? {
            Unit::NamedUnit(unit) => unit_name(model, unit)?,
            Unit::DerivedUnit(unit) => {
                let factor = |element: Ref<DerivedUnitElement>| {
                    let (name, exponent) =
                        (unit_name(model, element.unit(model)?)?, element.exponent(model)?);
                    Ok(if exponent == 1.0 { name } else { format!("{name}^{exponent}") })
                };
                unit.elements(model)?.into_iter().map(factor).collect::<Result<Vec<_>>>()?.join("·")
            }
        };
        Ok(Quantity { value, words, unit: Some(unit).filter(|unit| !unit.is_empty()) })
    }

    /// Equal for quantities that can be added. All names for a piece are one unit.
    pub(super) fn kind(&self) -> (Option<&str>, Option<&str>) {
        let is_piece = |unit: &str| PIECES.contains(&unit.trim_matches(['.', ' ']).to_lowercase().as_str());
        (self.unit.as_deref().map(str::trim).filter(|unit| !is_piece(unit)), self.words.as_deref())
    }
}

fn unit_name(model: &Model, unit: Ref<NamedUnit>) -> Result<String> {
    if let Some(eskd) = model.downcast::<EskdUnit>(unit)
        && let id = eskd.id(model)?
        && !id.trim().is_empty()
    {
        return Ok(id.to_owned());
    }
    if let Some(si) = model.downcast::<SiUnit>(unit) {
        const PREFIXES: [&str; 16] =
            ["E", "P", "T", "G", "M", "k", "h", "da", "d", "c", "m", "µ", "n", "p", "f", "a"];
        let prefix = si.prefix(model)?;
        let symbol = match si.name(model)? {
            SiUnitName::Metre => "m",
            SiUnitName::Gram => "g",
            SiUnitName::Second => "s",
            other => {
                return Ok(format!("{}{other}", prefix.map(|prefix| prefix.to_string()).unwrap_or_default()));
            }
        };
        return Ok(format!("{}{symbol}", prefix.map_or("", |prefix| PREFIXES[prefix as usize])));
    }
    let by_context = model.downcast::<ContextDependentUnit>(unit).map(|unit| unit.name(model));
    let name =
        by_context.or_else(|| model.downcast::<ConversionBasedUnit>(unit).map(|unit| unit.name(model)));
    Ok(name.transpose()?.unwrap_or_default().to_owned())
}

/// The number or the words, without the unit.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.value {
            Some(value) if value.abs() >= 1e21 => write!(f, "{value:e}"),
            Some(value) => write!(f, "{value}"),
            None => f.write_str(self.words.as_deref().unwrap_or_default()),
        }
    }
}
