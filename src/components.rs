//! Adding a component to an assembly of GOST R 2.525, for both sets of bindings that have that schema.

/// Defines `add_component` in a module that has the bindings.
macro_rules! define_add_component {
    () => {
        /// Puts a quantity of `component` at a position of `assembly`, and returns that usage.
        ///
        /// The usage is a complex instance of [`NextAssemblyUsageOccurrence`] and
        /// [`QuantifiedAssemblyComponentUsage`]. Its id is the lowest number that no other relationship
        /// between the two definitions has. Rules, such as that a quantity is positive and that nothing
        /// contains itself, wait for `validate`.
        ///
        /// # Errors
        ///
        /// A reference is foreign or stale, or the quantity is not finite. The model is then as it was.
        pub fn add_component(
            model: &mut Model,
            assembly: Ref<ProductDefinition>,
            component: Ref<ProductDefinition>,
            position: &str,
            quantity: f64,
            unit: Ref<EskdUnit>,
        ) -> express_runtime::Result<Ref<NextAssemblyUsageOccurrence>> {
            model.inspect(assembly)?;
            let mut taken = std::collections::HashSet::new();
            for other in
                model.referrers_by(ProductDefinitionRelationship::RELATED_PRODUCT_DEFINITION, component)?
            {
                // A faulty relationship elsewhere is no reason to refuse.
                if other.relating_product_definition(model).is_ok_and(|parent| parent == assembly) {
                    taken.extend(other.id(model).ok().and_then(|id| id.parse::<usize>().ok()));
                }
            }
            let id = (1..=taken.len()).find(|id| !taken.contains(id)).unwrap_or(taken.len() + 1).to_string();

            let value = ContextDependentMeasure(quantity);
            let measure = model.insert(MeasureWithUnit::new(value, Unit::NamedUnit(unit.upcast())))?;
            let usage = NextAssemblyUsageOccurrence {
                reference_designator: Some(position.into()),
                ..NextAssemblyUsageOccurrence::new(&id, "", assembly, component)
            };
            let quantified = QuantifiedAssemblyComponentUsage {
                reference_designator: Some(position.into()),
                ..QuantifiedAssemblyComponentUsage::new(&id, "", assembly, component, measure)
            };
            model.insert_complex(Complex::new(usage).and(quantified))
        }
    };
}

pub(crate) use define_add_component;
