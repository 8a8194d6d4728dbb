//! The bindings of IFC4.

express_runtime::include_schema!("ifc4_add2_tc1");
