//! The bindings of IFC4, in a crate of their own so that they are built once.

express_runtime::include_schema!("ifc4_add2_tc1");
