//! Builds the sample assembly, a bench vise, through the typed API, and writes it in both formats.
//!
//! `cargo run --example vise -- samples`

use expressgen::gost_r_2_525::*;
use expressgen::runtime::Result;

use EskdProductType::{Assembly, Material, Part};
use EskdSource::{Bought, Cooperated, Made, Taken};

fn main() -> Result<()> {
    let folder = std::path::PathBuf::from(std::env::args_os().nth(1).unwrap_or_else(|| ".".into()));
    let model = build()?;
    for finding in model.validate().errors() {
        eprintln!("{finding}");
    }
    model.write(folder.join("vise.stp"))?;
    model.write(folder.join("vise.json"))?;
    Ok(())
}

/// A product, a version of it, and that version's definition in the design structure.
#[derive(Clone, Copy)]
struct Item {
    product: Ref<Product>,
    version: Ref<ProductDefinitionFormation>,
    definition: Ref<ProductDefinition>,
}

struct Design {
    model: Model,
    classification: Ref<ProductContext>,
    context: Ref<ProductDefinitionContext>,
    piece: Ref<EskdUnit>,
    kilogram: Ref<EskdUnit>,
    usages: usize,
}

pub(crate) fn build() -> Result<Model> {
    let mut design = Design::new()?;
    let vise = design.item("ВГДЕ.296371.001", "Тиски", Assembly, Made)?;
    let jaw = design.item("ЖЗИК.304137.002", "Губка", Assembly, Cooperated)?;
    let body = design.item("ВГДЕ.731143.003", "Корпус", Part, Made)?;
    let spindle = design.item("ВГДЕ.716721.004", "Винт ходовой", Part, Made)?;
    let plate = design.item("ЖЗИК.741124.005", "Накладка", Part, Cooperated)?;
    let screw = design.item("Винт М5х12 ГОСТ 17475-80", "Винт М5", Part, Bought)?;
    let handle = design.item("ВГДЕ.753714.006", "Рукоятка", Part, Taken)?;
    let grease = design.item("Литол-24 ГОСТ 21150-2017", "Смазка", Material, Bought)?;

    design.component(vise, "1", jaw, 2.0, design.piece)?;
    design.component(jaw, "1", plate, 1.0, design.piece)?;
    design.component(jaw, "2", screw, 3.0, design.piece)?;
    design.component(vise, "5", grease, 0.02, design.kilogram)?;
    design.one(vise, "2", body)?;
    let spindle_usage = design.one(vise, "3", spindle)?;
    let handle_usage = design.one(vise, "4", handle)?;

    for (ranking, id, name) in [
        (1, "ВГДЕ.716721.004-01", "Винт ходовой калёный"),
        (2, "ВГДЕ.716721.004-02", "Винт ходовой накатанный"),
    ] {
        let other = design.item(id, name, Part, Made)?;
        let usage = design.one(vise, "3", other)?;
        design.model.insert(AssemblyComponentUsageSubstituteWithRanking::new(
            "Замена",
            spindle_usage,
            usage,
            ranking,
            "По наличию",
        ))?;
        design.model.insert(ProductRelationship::new(id, "Исполнение", spindle.product, other.product))?;
    }
    let plastic_handle = design.item("ВГДЕ.753714.007", "Рукоятка пластмассовая", Part, Made)?;
    let usage = design.one(vise, "4", plastic_handle)?;
    design.model.insert(AssemblyComponentUsageSubstitute::new("Замена", handle_usage, usage))?;
    let from_101 = SerialNumberedEffectivity::new("С заводского номера 101", "101");
    design.model.insert_complex(
        Complex::new(ProductDefinitionEffectivity::new(from_101.id.clone(), usage.upcast())).and(from_101),
    )?;

    design.made_from(body, "СЧ20 ГОСТ 1412-85", "Чугун", 1, 3.6)?;
    design.made_from(body, "25Л ГОСТ 977-88", "Сталь литейная", 2, 3.9)?;

    let foreign_screw = design.item("M5x12 ISO 2009", "Винт импортный", Part, Bought)?;
    design.model.insert(AlternateProductRelationship::new(
        "Аналог",
        foreign_screw.product,
        screw.product,
        "Та же резьба и длина",
    ))?;

    design.revise(body)?;
    design.documents(vise)?;
    design.organization("ВГДЕ", "АО «Оснастка»", "Разработчик", vise.product.into())?;
    design.organization("ЖЗИК", "ООО «Зажим»", "Изготовитель", jaw.definition.into())?;
    Ok(design.model)
}

impl Design {
    fn new() -> Result<Design> {
        let mut model = Model::new();
        let header = model.header_mut();
        header.name = "Тиски".into();
        header.description = vec!["Вымышленное изделие".into()];
        let classifier = model.insert(ApplicationContext::new("ОКПД2"))?;
        let view = model.insert(ApplicationContext::new("Вид структуры"))?;
        Ok(Design {
            classification: model.insert(ProductContext::new("Инструмент", classifier, "25.73"))?,
            context: model.insert(ProductDefinitionContext::new(
                "конструктивная структура",
                view,
                "разработка",
            ))?,
            piece: model.insert(EskdUnit::new("Штука", "шт."))?,
            kilogram: model.insert(EskdUnit::new("Килограмм", "кг"))?,
            model,
            usages: 0,
        })
    }

    fn item(&mut self, id: &str, name: &str, kind: EskdProductType, source: EskdSource) -> Result<Item> {
        let product = self.model.insert(EskdProduct::new(id, name, vec![self.classification], kind))?;
        self.version(product.upcast(), "001", source)
    }

    fn version(&mut self, product: Ref<Product>, id: &str, source: EskdSource) -> Result<Item> {
        let version = self.model.insert(EskdProductDefinitionFormation {
            id: id.into(),
            description: None,
            of_product: product,
            make_or_buy: Some(source),
            standard: source == Bought,
        })?;
        let definition = self.model.insert(ProductDefinition::new("ЭСК", version.upcast(), self.context))?;
        Ok(Item { product, version: version.upcast(), definition })
    }

    fn usage(&mut self, parent: Item, position: &str, child: Item) -> NextAssemblyUsageOccurrence {
        self.usages += 1;
        NextAssemblyUsageOccurrence {
            reference_designator: Some(position.into()),
            ..NextAssemblyUsageOccurrence::new(
                self.usages.to_string(),
                "",
                parent.definition,
                child.definition,
            )
        }
    }

    /// One piece needs no quantity.
    fn one(&mut self, parent: Item, position: &str, child: Item) -> Result<Ref<AssemblyComponentUsage>> {
        let usage = self.usage(parent, position, child);
        Ok(self.model.insert(usage)?.upcast())
    }

    fn measure(&mut self, value: f64, unit: Ref<EskdUnit>) -> Result<Ref<MeasureWithUnit>> {
        self.model
            .insert(MeasureWithUnit::new(ContextDependentMeasure(value), Unit::NamedUnit(unit.upcast())))
    }

    fn component(
        &mut self,
        parent: Item,
        position: &str,
        child: Item,
        value: f64,
        unit: Ref<EskdUnit>,
    ) -> Result<()> {
        let usage = self.usage(parent, position, child);
        let quantity = self.measure(value, unit)?;
        let quantified = QuantifiedAssemblyComponentUsage {
            reference_designator: usage.reference_designator.clone(),
            ..QuantifiedAssemblyComponentUsage::new(
                usage.id.clone(),
                "",
                parent.definition,
                child.definition,
                quantity,
            )
        };
        self.model.insert_complex(Complex::new(usage).and(quantified)).map(drop)
    }

    fn made_from(&mut self, part: Item, id: &str, name: &str, ranking: i64, kilograms: f64) -> Result<()> {
        let material = self.item(id, name, Material, Bought)?;
        let quantity = self.measure(kilograms, self.kilogram)?;
        let option = MakeFromUsageOption::new(
            id,
            "Материал",
            part.definition,
            material.definition,
            ranking,
            "По стоимости",
            quantity,
        );
        self.model.insert(option).map(drop)
    }

    /// Gives an item an earlier version, which the structure no longer uses.
    fn revise(&mut self, item: Item) -> Result<()> {
        self.model.update(item.version, |version| version.id = "002".into())?;
        let earlier = self.version(item.product, "001", Made)?;
        self.model.insert(ProductDefinitionFormationRelationship::new(
            "1",
            "Предыдущая версия",
            item.version,
            earlier.version,
        ))?;
        self.model
            .insert(ProductDefinitionRelationship::new(
                "1",
                "Создано на основе",
                item.definition,
                earlier.definition,
            ))
            .map(drop)
    }

    fn documents(&mut self, item: Item) -> Result<()> {
        let model = &mut self.model;
        let drawing_type = model.insert(DocumentType::new("СБ"))?;
        let manual_type = model.insert(DocumentType::new("РЭ"))?;
        let file = model.insert(EskdDocumentItem {
            data_type: Some("PDF".into()),
            ..EskdDocumentItem::new("vise.pdf", EskdRepresentation::Digital)
        })?;
        let drawing = model.insert(EskdDocumentVersion {
            items: Some(vec![file]),
            ..EskdDocumentVersion::new("ВГДЕ.296371.001СБ", "Тиски. Сборочный чертёж", drawing_type, "3")
        })?;
        model.insert(DocumentProductAssociation::new("1", drawing.upcast(), item.definition))?;

        let manual = model.insert(Document::new(
            "ВГДЕ.296371.001РЭ",
            "Тиски. Руководство по эксплуатации",
            manual_type,
        ))?;
        let view = self.context.frame_of_reference(model)?;
        let in_service = model.insert(ProductDefinitionContext::new(
            "эксплуатационная структура",
            view,
            "эксплуатация",
        ))?;
        model
            .insert(ProductDefinitionWithAssociatedDocuments::new(
                "ЭСЭ",
                item.version,
                in_service,
                vec![manual],
            ))
            .map(drop)
    }

    fn organization(&mut self, code: &str, name: &str, role: &str, product: EskdProductSelect) -> Result<()> {
        let organization =
            self.model.insert(Organization { id: Some(code.into()), ..Organization::new(name) })?;
        let role = self.model.insert(OrganizationRole::new(role))?;
        self.model.insert(EskdOrganizationProductAssignment::new(organization, role, product)).map(drop)
    }
}
