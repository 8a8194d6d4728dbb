//! Ordinary STEP files on which published rules, as they are written, take more than linear time.

use anyhow::Result;

use crate::Bench;
use crate::inputs::{CLOSING, opening};

/// What grows.
#[derive(Debug, Clone, Copy)]
pub enum Growth {
    /// The usages of one screw in an assembly, each placed by a relationship from the screw's shape.
    Uses,
    /// The same, with the two ends of each relationship the other way round, as many exporters write them.
    ReversedUses,
    /// The assemblies that each use the screw once, likewise.
    Parents,
    /// The usages of one screw, each placed by a mapped item.
    MappedUses,
    /// The usages of one screw that each have a shape of their own.
    UsesWithShapes,
    /// Both the mapped screws in a subassembly, and the usages of that.
    NestedUses,
    /// The datum systems of one part.
    DatumSystems,
    /// Those, with 25 further shape aspects for each.
    DatumSystemsAndAspects,
    /// The shape aspects of one part.
    Aspects,
    /// The datum systems of one part that all have the same compartment.
    EqualDatumSystems,
    /// The geometric tolerances that have an id.
    Tolerances,
    /// The sequences of a laminate, each of one ply.
    Laminates,
}

/// The names of a part's instances.
#[derive(Clone, Copy)]
struct Part {
    product: usize,
    definition: usize,
    shape: usize,
    representation: usize,
    origin: usize,
}

#[derive(Default)]
struct File(Vec<String>);

fn references(names: &[usize]) -> String {
    Vec::from_iter(names.iter().map(|name| format!("#{name}"))).join(",")
}

impl File {
    fn add(&mut self, record: impl AsRef<str>) -> usize {
        self.0.push(format!("#{}={};\n", self.0.len() + 1, record.as_ref()));
        self.0.len()
    }

    fn placement(&mut self) -> usize {
        let point = self.add(format!("CARTESIAN_POINT('',({}.,0.,0.))", self.0.len()));
        self.add(format!("AXIS2_PLACEMENT_3D('',#{point},$,$)"))
    }

    fn part_as(&mut self, entity: &str, items: &[usize]) -> Part {
        let product = self.add(format!("PRODUCT('{}','','',(#2))", self.0.len()));
        let version = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',#{product})"));
        let definition = self.add(format!("{entity}('','',#{version},#3)"));
        let shape = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',#{definition})"));
        let context = self.add("GEOMETRIC_REPRESENTATION_CONTEXT('','',3)");
        let origin = self.placement();
        let items = references(&[&[origin], items].concat());
        let representation = self.add(format!("SHAPE_REPRESENTATION('',({items}),#{context})"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION(#{shape},#{representation})"));
        Part { product, definition, shape, representation, origin }
    }

    fn part(&mut self, items: &[usize]) -> Part {
        self.part_as("PRODUCT_DEFINITION", items)
    }

    /// Returns the name of the usage's shape.
    fn usage(&mut self, assembly: Part, component: Part) -> usize {
        let (id, assembly, component) = (self.0.len(), assembly.definition, component.definition);
        let usage =
            self.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('{id}','','',#{assembly},#{component},$)"));
        self.add(format!("PRODUCT_DEFINITION_SHAPE('','',#{usage})"))
    }

    /// A new assembly with `count` usages of the component.
    fn related(&mut self, component: Part, count: usize, is_reversed: bool) {
        let places = Vec::from_iter((0..count).map(|_| self.placement()));
        let assembly = self.part(&places);
        for place in places {
            let mut ends = [(component.representation, component.origin), (assembly.representation, place)];
            ends.rotate_left(usize::from(is_reversed));
            let [(first, from), (second, to)] = ends;
            let moved = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',#{from},#{to})"));
            let link = self.add(format!(
                "(REPRESENTATION_RELATIONSHIP('','',#{first},#{second})\
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{moved})SHAPE_REPRESENTATION_RELATIONSHIP())"
            ));
            let shape = self.usage(assembly, component);
            self.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{link},#{shape})"));
        }
    }

    fn mapped(&mut self, component: Part, count: usize) -> Part {
        let map =
            self.add(format!("REPRESENTATION_MAP(#{},#{})", component.origin, component.representation));
        let mut items = Vec::new();
        for _ in 0..count {
            let place = self.placement();
            items.push(self.add(format!("MAPPED_ITEM('',#{map},#{place})")));
        }
        let assembly = self.part(&items);
        (0..count).for_each(|_| _ = self.usage(assembly, component));
        assembly
    }

    fn compartment(&mut self, shape: usize) -> usize {
        let feature = self.add(format!("DATUM_FEATURE('',$,#{shape},.T.)"));
        let datum = self.add(format!("DATUM('',$,#{shape},.F.,'D{feature}')"));
        self.add(format!("SHAPE_ASPECT_RELATIONSHIP('',$,#{feature},#{datum})"));
        self.add(format!("DATUM_REFERENCE_COMPARTMENT('',$,#{shape},.F.,#{datum},$)"))
    }

    fn datum_systems(&mut self, shape: usize, count: usize, shared_compartment: Option<usize>) {
        for at in 0..count {
            let compartment = shared_compartment.unwrap_or_else(|| self.compartment(shape));
            self.add(format!("DATUM_SYSTEM('{at}',$,#{shape},.F.,(#{compartment}))"));
        }
    }

    fn aspects(&mut self, shape: usize, count: usize) -> Vec<usize> {
        (0..count).map(|at| self.add(format!("SHAPE_ASPECT('{at}',$,#{shape},.T.)"))).collect()
    }

    fn category(&mut self, name: &str, parts: &[Part]) {
        let products = references(&Vec::from_iter(parts.iter().map(|part| part.product)));
        self.add(format!("PRODUCT_RELATED_PRODUCT_CATEGORY('{name}',$,({products}))"));
    }

    fn grow(&mut self, growth: Growth, size: usize) {
        let first = self.part(&[]);
        match growth {
            Growth::Uses => self.related(first, size, false),
            Growth::ReversedUses => self.related(first, size, true),
            Growth::Parents => (0..size).for_each(|_| self.related(first, 1, true)),
            Growth::MappedUses => _ = self.mapped(first, size),
            Growth::UsesWithShapes => {
                let assembly = self.part(&[]);
                for _ in 0..size {
                    let (shape, place) = (self.usage(assembly, first), self.placement());
                    let context = self.add("GEOMETRIC_REPRESENTATION_CONTEXT('','',3)");
                    let own = self.add(format!("SHAPE_REPRESENTATION('',(#{place}),#{context})"));
                    self.add(format!("SHAPE_DEFINITION_REPRESENTATION(#{shape},#{own})"));
                }
            }
            Growth::NestedUses => {
                let subassembly = self.mapped(first, size);
                self.mapped(subassembly, size);
            }
            Growth::DatumSystems => self.datum_systems(first.shape, size, None),
            Growth::DatumSystemsAndAspects => {
                self.datum_systems(first.shape, size, None);
                self.aspects(first.shape, 25 * size);
            }
            Growth::Aspects => _ = self.aspects(first.shape, size),
            Growth::EqualDatumSystems => {
                let compartment = self.compartment(first.shape);
                self.datum_systems(first.shape, size, Some(compartment));
            }
            Growth::Tolerances => {
                for aspect in self.aspects(first.shape, size) {
                    let tolerance = self.add(format!("FLATNESS_TOLERANCE('',$,$,#{aspect})"));
                    self.add(format!("ID_ATTRIBUTE('{tolerance}',#{tolerance})"));
                }
            }
            Growth::Laminates => {
                let plies = Vec::from_iter((0..size).map(|_| self.part(&[])));
                self.category("ply", &plies);
                for ply in plies {
                    let sequence = self.part_as("PLY_LAMINATE_SEQUENCE_DEFINITION", &[]);
                    self.usage(sequence, ply);
                }
            }
        }
    }
}

impl Bench {
    /// Writes the file, and returns its name. It fits any application protocol that has its entities.
    pub fn hard_input(&self, growth: Growth, size: usize) -> Result<String> {
        let mut file = File::default();
        file.add("APPLICATION_CONTEXT('')");
        file.add("PRODUCT_CONTEXT('',#1,'mechanical')");
        file.add("PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design')");
        file.grow(growth, size);
        let name = format!("{growth:?}-{size}.stp");
        std::fs::write(self.work.join(&name), opening("AUTOMOTIVE_DESIGN") + &file.0.concat() + CLOSING)?;
        Ok(name)
    }
}
